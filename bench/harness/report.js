import { availableParallelism, cpus, totalmem } from 'node:os';
import { median } from './statistics.js';

export const whole = (value) => Math.round(value).toLocaleString('en-US');
/** Rounded down, so that a near miss never prints as the target. */
const ratio = (value) => (Math.floor(value * 100) / 100).toFixed(2);
const range = (values, format) => `${format(Math.min(...values))}–${format(Math.max(...values))}`;

export function printMachine({ postgresVersion }) {
  const memory = `${whole(totalmem() / 2 ** 30)} GiB`;
  console.log(`${cpus()[0]?.model ?? 'Unknown CPU'}, ${availableParallelism()} cores, ${memory}`);
  console.log(
    `${process.platform} ${process.arch}, Node ${process.versions.node}, PostgreSQL ${postgresVersion}`,
  );
}

export function printRates(results) {
  const rows = [...results].map(([{ name }, rounds]) => {
    const all = (field) => rounds.map((round) => round[field]);
    return [
      name,
      whole(median(all('rate'))),
      range(all('rate'), whole),
      median(all('p50')).toFixed(1),
      median(all('p99')).toFixed(1),
      whole(all('answers').reduce((sum, count) => sum + count)),
      median(all('generatorCores')).toFixed(2),
    ];
  });
  printTable([['', 'Requests/s', 'Range', 'p50 ms', 'p99 ms', 'Checked', 'Generator cores'], ...rows]);
}

/** A ratio is taken within each round, where both sides met the same conditions. */
export function printTargets(results, subject, targets) {
  const rows = targets.map(({ peer, atLeast }) => {
    const ratios = results.get(subject).map(({ rate }, round) => rate / results.get(peer)[round].rate);
    const verdict = median(ratios) >= atLeast ? 'met' : 'MISSED';
    return [peer.name, `${ratio(median(ratios))}×`, range(ratios, ratio), `${atLeast}×`, verdict];
  });
  printTable([[`${subject.name} against`, 'Ratio', 'Range', 'Target', ''], ...rows]);
}

function printTable(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]));
  console.log(`\n${rows.map((row) => row.map(pad).join('   ').trimEnd()).join('\n')}`);
}
