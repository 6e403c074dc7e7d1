import { workerData, type MessagePort } from 'node:worker_threads';
import { serve, type Work } from './face-threads.js';

const { work, port } = workerData as { work: Work; port: MessagePort };
serve(work, port);
