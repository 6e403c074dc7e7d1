const SIGNAL_NUMBERS = { SIGINT: 2, SIGTERM: 15 } as const;

type StopSignal = keyof typeof SIGNAL_NUMBERS;

/** What a shell reports for a process that this signal has ended. */
export const exitStatusOf = (signal: StopSignal): number => 128 + SIGNAL_NUMBERS[signal];

/** Calls `stop` at the first Ctrl-C or SIGTERM. A second one ends the process at once, as usual. */
export function onStopSignal(stop: (signal: StopSignal) => void): void {
  const signals = Object.keys(SIGNAL_NUMBERS) as StopSignal[];
  function handle(signal: StopSignal): void {
    for (const name of signals) process.off(name, handle);
    stop(signal);
  }
  for (const name of signals) process.on(name, handle);
}
