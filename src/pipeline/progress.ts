/** What a job is doing. `done` and `total` are there when the stage can be counted. */
export interface Progress {
  readonly stage: string;
  readonly done?: number;
  readonly total?: number;
}

/** Ways to follow a job while it runs. */
export interface Observer {
  onProgress?(progress: Progress): void;
  /** Something to know before the job ends, such as the size of a large file. It is also in the report's warnings. */
  onNotice?(message: string): void;
}

/** The last stage, in which the outputs go to disk. Until then a job has written nothing. */
export const SAVING = 'Saving';
