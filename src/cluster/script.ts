/** A call of a Lua script. A step makes two, and ioredis takes about as long to encode one as Redis to run it. */

import { createHash } from 'node:crypto';
import { Command, type Redis } from 'ioredis';

export type Values = readonly (string | number | Uint8Array)[];
/** Texts in its result are buffers. */
export type Script<Result> = (keys: readonly string[], ...values: Values) => Promise<Result>;

const bulk = (text: string): string => `$${Buffer.byteLength(text)}\r\n${text}\r\n`;

class Encoded extends Command {
  constructor(
    name: string,
    readonly request: string | Buffer,
  ) {
    super(name);
  }

  override toWritable(): string | Buffer {
    return this.request;
  }
}

/** In Redis's protocol, RESP. `call` is the command and its script, which are in that form already. */
function requestOf(call: string, keys: readonly string[], values: Values): string | Buffer {
  let text = `*${3 + keys.length + values.length}\r\n${call}${bulk(String(keys.length))}`;
  const parts: Uint8Array[] = [];
  for (const key of keys) text += bulk(key);
  for (const value of values) {
    if (typeof value === 'object') {
      parts.push(Buffer.from(`${text}$${value.length}\r\n`), value);
      text = '\r\n';
    } else text += bulk(String(value));
  }
  return parts.length > 0 ? Buffer.concat([...parts, Buffer.from(text)]) : text;
}

export function scriptOf<Result>(redis: Redis, lua: string): Script<Result> {
  const byHash = bulk('evalsha') + bulk(createHash('sha1').update(lua).digest('hex'));
  const send = (name: string, request: string | Buffer): Promise<Result> =>
    redis.sendCommand(new Encoded(name, request)) as Promise<Result>;
  return (keys, ...values) =>
    send('evalsha', requestOf(byHash, keys, values)).catch((error: Error) => {
      if (!error.message.startsWith('NOSCRIPT')) throw error;
      return send('eval', requestOf(bulk('eval') + bulk(lua), keys, values));
    });
}
