// The script of a Web Worker. Its first message is the attachment, and null only wakes it.

import {
  STATE,
  sentWord,
  sleepingWord,
  stateWord,
  type Attachment,
  type Delivery,
} from '../protocol.js';
import { Resident } from '../resident.js';

self.onmessage = ({ data: attachment }: MessageEvent<Attachment>) => {
  const { control, thread } = attachment;
  const inbox: Delivery[] = [];
  let arrived = 0;
  // Messages come only through the event loop, and one may arrive before it is counted.
  const hasAll = (): boolean => ((arrived - Atomics.load(control, sentWord(thread))) | 0) >= 0;
  const resident = new Resident(attachment, { next: () => inbox.shift(), hasAll });
  self.onmessage = ({ data }: MessageEvent<Delivery | null>) => {
    if (data) {
      inbox.push(data);
      arrived++;
    }
    do {
      Atomics.store(control, sleepingWord(thread), 0);
      resident.spin();
      Atomics.store(control, sleepingWord(thread), 1);
    } while (hasAll() && Atomics.load(control, stateWord(thread)) === STATE.offered);
  };
  Atomics.store(control, sleepingWord(thread), 1);
  self.postMessage(null);
};
