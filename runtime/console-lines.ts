/** A browser's console takes whole lines. What is left of one is logged when the program has returned. */
export function consoleWriter(): (text: string) => void {
  let unfinished = '';
  const flush = (): void => {
    if (unfinished !== '') console.log(unfinished);
    unfinished = '';
  };
  return (text) => {
    const lines = (unfinished + text).split('\n');
    if (unfinished === '') queueMicrotask(flush);
    unfinished = lines.pop() ?? '';
    for (const line of lines) console.log(line);
  };
}
