/** A command line that a shell reads back as exactly these arguments. */
export function formatCommand(args: string[]): string {
  const quote = (arg: string): string =>
    process.platform === 'win32' ? `"${arg.replaceAll('"', '""')}"` : `'${arg.replaceAll("'", "'\\''")}'`;
  return args.map((arg) => (/^[\p{L}\p{N}_@+:,./-]+$/u.test(arg) ? arg : quote(arg))).join(' ');
}

/** A path that no command takes for a flag. */
export function asOperand(path: string): string {
  return path.startsWith('-') ? `./${path}` : path;
}
