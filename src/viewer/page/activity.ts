import type { Progress } from '../../pipeline/progress.js';
import type { TaskName, TaskRequest, TaskResult } from '../tasks.js';
import { byId } from './dom.js';
import { runTask, type Outcome } from './workers.js';

const running = new Map<TaskName, { controller: AbortController; progress: Progress }>();

function showStatus(): void {
  const progress = [...running.values()].at(-1)?.progress;
  byId('status').hidden = !progress;
  document.body.ariaBusy = String(!!progress);
  if (!progress) return;
  const { stage, done, total } = progress;
  byId('stage').textContent = total ? `${stage}: ${done} of ${total}` : stage;
}

/** Stops the given tasks, or all. */
export function cancel(...tasks: TaskName[]): void {
  for (const task of tasks.length > 0 ? tasks : [...running.keys()]) {
    running.get(task)?.controller.abort();
    running.delete(task);
  }
  showStatus();
}

/** Runs a task in place of any earlier one of its name, and shows its progress. Undefined if it is cancelled. */
export async function perform<Name extends TaskName>(
  task: Name,
  file: File,
  request: TaskRequest<Name>,
): Promise<Outcome<TaskResult<Name>> | undefined> {
  cancel(task);
  const entry = { controller: new AbortController(), progress: { stage: 'Starting' } as Progress };
  running.set(task, entry);
  showStatus();
  const outcome = await runTask(task, file, request, entry.controller.signal, (progress) => {
    entry.progress = progress;
    showStatus();
  });
  if (running.get(task) === entry) running.delete(task);
  showStatus();
  return outcome;
}
