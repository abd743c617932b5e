import { clowk } from '../support/server.js';

/** Each command with its arguments and flags, as `--help` tells them. */
export async function commandSurface(path = []) {
  const { stdout } = await clowk([...path, '--help'], {});
  const name = ['command', 'clowk', ...path].join(' ');
  const usage = stdout.split('\n')[0].replace(/\[(options|command)\]/g, '');
  const lines = [
    name,
    ...(usage.match(/[<[]\S+/g) ?? []).map((argument) => `${name} ${argument}`),
    ...termsUnder('Options', stdout).map((flag) => `${name} ${flag}`),
  ];
  for (const term of termsUnder('Commands', stdout)) {
    const [command] = term.split(/[ |]/);
    if (command !== 'help') lines.push(...(await commandSurface([...path, command])));
  }
  return lines;
}

/** The left column of a section, without the `--help` that every command has. */
function termsUnder(heading, help) {
  const section = help.split('\n\n').find((text) => text.startsWith(`${heading}:`)) ?? '';
  const terms = [...section.matchAll(/^ {2}(\S+(?: \S+)*)/gm)].map(([, term]) => term);
  return terms.filter((term) => !term.endsWith('--help'));
}
