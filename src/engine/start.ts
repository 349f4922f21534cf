/** What a session starts with. It is plain data, and is sent to the engine. */

import type { Message } from '../messages/catalogue.js';
import type { Profile } from '../profile/parameters.js';
import type { Size } from '../screens/model.js';
import type { LoadedObject } from '../services/buffer-pool.js';

/** What a TP monitor tells a session about itself: *INIT-ID, *TPSYS and *INIT-PROGRAM. */
export interface Origin {
  readonly name: string;
  readonly monitor: string;
  readonly transaction: string;
}

export interface Terminal extends Size, Origin {
  /** Whether the session keeps its thread while it waits, instead of being rolled out. */
  readonly isConversational: boolean;
  /** Whether report 0 is printed as in batch until the first screen, and so keeps its batch line and page size. */
  readonly printsReports?: boolean;
}

/** How soon a running session gives up its thread. Each includes those before it. */
export const urgencies = ['never', 'atScreen', 'atDatabase', 'atOnce'] as const;
export type Urgency = (typeof urgencies)[number];

export interface SessionStart {
  readonly profile: Profile;
  /** A session with one ends when that and the stack are done. Any other takes commands. */
  readonly program?: LoadedObject | undefined;
  /** Whether it runs one call from JavaScript after another, and not its program. */
  readonly takesCalls: boolean;
  /** The one that it starts in. */
  readonly library: string;
  /** The first byte of some shared memory. Setting it cancels the session. */
  readonly cancellation: Uint8Array;
  /** The next byte of the same memory. It is the index of an `Urgency`. */
  readonly urgency: Uint8Array;
  readonly terminal?: Terminal | undefined;
  /** Present for a session that a monitor runs without a terminal. It ends with its stack, or at its first error. */
  readonly asynchronous?: Origin | undefined;
  /** Present if the program is the error transaction, and stands in for one with this fault. */
  readonly fault?: Message['syntax'];
  /** Data for the first INPUT statements, top first. */
  readonly stack: readonly string[];
  /** A clock that stands still, in milliseconds of local time since 1970. */
  readonly clock: number | undefined;
  readonly user: string;
  /** The path or URL of the record store. */
  readonly data: string;
  /** Whether others add changes to its commits. */
  readonly hasPartners: boolean;
  /** Whether every access to the store goes through the TCB, even to an embedded one. */
  readonly isStoreWrapped?: boolean;
}
