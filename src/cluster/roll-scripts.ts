/**
 * What the Roll Server does inside Redis, each in one piece. A dialog is a hash:
 *
 *   record, image    as `dialog-record.ts` and `crates/roll` write them
 *   stamp            the claim under which they were stored. It names this state, here and in every cache.
 *   head             what the dialog's journal in the record store had then: see `journal.ts`
 *   claim, until     who may store the next state, and until when no other node takes that right away
 *   name             its entry in the sorted set of `slots.ts`
 *
 * The keys are the dialog, the slots and their names. The first two values are the ID and the claim.
 */

const NOW = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)`;

const FENCE = `
local claim, name = unpack(redis.call('HMGET', KEYS[1], 'claim', 'name'))
if claim ~= ARGV[2] then return 0 end`;

/** Values: the lease, the number of slots, the slot, the name and the record. Returns 0 if the pool is full. */
export const ADD = `${NOW}
if redis.call('HLEN', KEYS[2]) >= tonumber(ARGV[4]) then return 0 end
redis.call('HSET', KEYS[1], 'record', ARGV[7], 'image', '', 'stamp', ARGV[2] .. '+', 'head', '', 'name', ARGV[6],
  'claim', ARGV[2], 'until', now + ARGV[3])
redis.call('HSET', KEYS[2], ARGV[1], ARGV[5])
redis.call('ZADD', KEYS[3], 0, ARGV[6])
return 1`;

export const NO_DIALOG = 0;
export const BUSY = 1;

/**
 * Values: the lease, the stamp of the caller's cached copy, and how the caller's claims start. Returns a text of
 * three lines: 1 if an earlier claim was never ended, the stamp and the head. Unless the cached copy is good, the
 * record and the image follow it.
 */
export const TAKE = `${NOW}
local stamp, head, claim, deadline = unpack(redis.call('HMGET', KEYS[1], 'stamp', 'head', 'claim', 'until'))
if not stamp then return ${NO_DIALOG} end
if claim and tonumber(deadline) > now and claim:sub(1, #ARGV[5]) ~= ARGV[5] then return ${BUSY} end
redis.call('HSET', KEYS[1], 'claim', ARGV[2], 'until', now + ARGV[3])
local found = (claim and '1\\n' or '0\\n') .. stamp .. '\\n' .. head
if stamp == ARGV[4] then return { found } end
return { found, unpack(redis.call('HMGET', KEYS[1], 'record', 'image')) }`;

/** Values: the head, the slot, the name, the record and the image. Returns 0 if the claim has been lost. */
export const PUT = `${FENCE}
redis.call('HSET', KEYS[1], 'stamp', claim, 'head', ARGV[3], 'name', ARGV[5], 'record', ARGV[6], 'image', ARGV[7])
redis.call('HDEL', KEYS[1], 'claim')
redis.call('HSET', KEYS[2], ARGV[1], ARGV[4])
if name ~= ARGV[5] then
  redis.call('ZREM', KEYS[3], name)
  redis.call('ZADD', KEYS[3], 0, ARGV[5])
end
return 1`;

/** The fourth key takes the last reply. Values: that, and its seconds. Returns 0 if the claim has been lost. */
export const REMOVE = `${FENCE}
redis.call('DEL', KEYS[1])
redis.call('HDEL', KEYS[2], ARGV[1])
redis.call('ZREM', KEYS[3], name)
if ARGV[3] ~= '' then redis.call('SET', KEYS[4], ARGV[3], 'EX', ARGV[4]) end
return 1`;

/** Value: a new lease. One of 0 leaves the claim as a sign for the next taker, and without one the claim ends. */
export const RENEW = `${NOW}${FENCE}
if ARGV[3] then redis.call('HSET', KEYS[1], 'until', now + ARGV[3]) else redis.call('HDEL', KEYS[1], 'claim') end
return 1`;
