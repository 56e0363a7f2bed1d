// A communicator of the system's MPI.

import { bytesOf } from '../../compiler/dtype.js';
import type { Elements } from '../../core/view/elements.js';
import { sizeOf } from '../../core/view/geometry.js';
import {
  tooLong,
  type Join,
  type NativeOperation,
  type Poll,
  type Recipient,
  type Status,
  type Transport,
} from '../transport.js';
import { ANY_TAG } from './abi.js';
import { startOf, type Datatypes } from './datatypes.js';
import type { Joins } from './joins.js';
import type { Library } from './library.js';

/** What all communicators share. */
export interface Session {
  readonly library: Library;
  readonly datatypes: Datatypes;
  readonly joins: Joins;
}

const EVERYWHERE = { all: 'Allreduce', inclusive: 'Scan', exclusive: 'Exscan' } as const;

/** Runs `action` on the addresses of the counts and of their running sums. */
function withLayout(
  counts: readonly number[],
  action: (counts: number, starts: number) => void,
): void {
  const array = new Int32Array(new ArrayBuffer(8 * counts.length));
  let start = 0;
  counts.forEach((count, k) => {
    array[k] = count;
    array[counts.length + k] = start;
    start += count;
  });
  action(startOf({ array, offset: 0 }), startOf({ array, offset: counts.length }));
  // This use keeps the collector from the array until the call is over.
  array.fill(0);
}

/** Each method is one call of MPI. */
export class Group implements Transport {
  readonly rank: number;
  readonly size: number;
  private readonly library: Library;

  constructor(
    private readonly session: Session,
    private readonly comm: number,
  ) {
    const library = (this.library = session.library);
    library.call('Comm_set_errhandler', comm, library.abi.handles.errorsReturn);
    this.rank = library.intFrom('Comm_rank', comm);
    this.size = library.intFrom('Comm_size', comm);
  }

  barrier(): void {
    this.library.call('Barrier', this.comm);
  }

  broadcast(data: Elements, root: number): void {
    this.library.call('Bcast', startOf(data), ...this.session.datatypes.of(data), root, this.comm);
  }

  combine(
    data: Elements,
    result: Elements | undefined,
    how: NativeOperation | Join,
    to: Recipient,
  ): void {
    const { library, comm } = this;
    const group = typeof how === 'string' ? 1 : how.group;
    const [count, type] = [
      sizeOf(data.shape) / group,
      this.session.datatypes.group(data.dtype, group),
    ];
    if (!count) return;
    const [from, into] = [result === data ? library.abi.inPlace : startOf(data), startOf(result)];
    const reduce = (operation: number): void =>
      typeof to === 'number'
        ? library.call('Reduce', from, into, count, type, operation, to, comm)
        : library.call(EVERYWHERE[to], from, into, count, type, operation, comm);
    if (typeof how === 'string') reduce(library.abi.handles[how]);
    else this.session.joins.using(how, group * bytesOf(data.dtype), reduce);
  }

  gather(
    part: Elements,
    whole: Elements | undefined,
    counts: readonly number[],
    to: number | 'all',
  ): void {
    const { library, comm } = this;
    const type = library.abi.handles[part.dtype];
    withLayout(counts, (sizes, starts) => {
      const args = [startOf(part), counts[this.rank], type, startOf(whole), sizes, starts, type];
      if (to === 'all') library.call('Allgatherv', ...args, comm);
      else library.call('Gatherv', ...args, to, comm);
    });
  }

  scatter(
    whole: Elements | undefined,
    part: Elements,
    counts: readonly number[],
    root: number,
  ): void {
    const { library, comm, rank } = this;
    const type = library.abi.handles[part.dtype];
    withLayout(counts, (sizes, starts) =>
      library.call(
        'Scatterv',
        startOf(whole),
        sizes,
        starts,
        type,
        startOf(part),
        counts[rank],
        type,
        root,
        comm,
      ),
    );
  }

  send(data: Elements, to: number, tag: number): Poll {
    const status = { source: this.rank, tag, count: sizeOf(data.shape) };
    return this.post('Isend', data, to, tag, () => status);
  }

  receive(data: Elements, from: number | 'any', tag: number | 'any'): Poll {
    const { library } = this;
    const { abi, words, statusAt } = library;
    return this.post(
      'Irecv',
      data,
      from === 'any' ? abi.anySource : from,
      tag === 'any' ? ANY_TAG : tag,
      () => {
        const code = library.raw.Get_elements(statusAt, abi.handles[data.dtype], library.intAt);
        if (code) throw library.failure('Get_elements', code);
        const count = words[2];
        if (count < 0)
          throw new TypeError(
            `A message is no whole number of ${data.dtype}. Give both sides the same dtype.`,
          );
        return { source: words[4 + abi.sourceWord], tag: words[5 + abi.sourceWord], count };
      },
    );
  }

  split(color: number, key: number): Transport {
    return new Group(this.session, this.library.handleFrom('Comm_split', this.comm, color, key));
  }

  private post(
    call: 'Isend' | 'Irecv',
    data: Elements,
    peer: number,
    tag: number,
    status: () => Status,
  ): Poll {
    const { library } = this;
    // Messages call MPI directly: the library's helpers take any arguments, and are slower.
    const message = this.session.datatypes.of(data);
    const { handleAt, raw } = library;
    const refusal = raw[call](
      startOf(data),
      message[0],
      message[1],
      peer,
      tag,
      this.comm,
      handleAt,
    );
    if (refusal) throw library.failure(call, refusal);
    const request = library.handle;
    return () => {
      library.handle = request;
      const code = library.raw.Test(library.handleAt, library.intAt, library.statusAt);
      if (!code) return library.words[2] ? status() : undefined;
      const isTruncated = library.intFrom('Error_class', code) === library.abi.truncated;
      throw isTruncated ? tooLong(sizeOf(data.shape)) : library.failure(call, code);
    };
  }
}
