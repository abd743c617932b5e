import { availableParallelism, cpus, totalmem } from 'node:os';
import { median } from './statistics.js';

export const whole = (value) => Math.round(value).toLocaleString('en-US');
/** Rounded down, so that a near miss never prints as the target. */
const ratio = (value) => (Math.floor(value * 100) / 100).toFixed(2);
const rate = (value) => (value < 100 ? value.toFixed(2) : whole(value));
const fixed = (value, digits) => (Number.isNaN(value) ? '' : value.toFixed(digits));
const range = (values, format) => `${format(Math.min(...values))}–${format(Math.max(...values))}`;

export function printHeading(text, { postgresVersion }) {
  console.log(`\n${text}`);
  const memory = `${whole(totalmem() / 2 ** 30)} GiB`;
  console.log(`${cpus()[0]?.model ?? 'Unknown CPU'}, ${availableParallelism()} cores, ${memory}`);
  console.log(
    `${process.platform} ${process.arch}, Node ${process.versions.node}, PostgreSQL ${postgresVersion}`,
  );
}

export function printRates(results, unit = 'Requests') {
  const rows = [...results].map(([{ name }, rounds]) => {
    const all = (field) => rounds.map((round) => round[field]);
    return [
      name,
      rate(median(all('rate'))),
      range(all('rate'), rate),
      fixed(median(all('p50')), 1),
      fixed(median(all('p99')), 1),
      whole(all('answers').reduce((sum, count) => sum + count)),
      fixed(median(all('serverCpuMs')), 3),
      fixed(median(all('generatorCores')), 2),
    ];
  });
  printTable([
    ['', `${unit}/s`, 'Range', 'p50 ms', 'p99 ms', 'Checked', 'Server CPU ms', 'Generator cores'],
    ...rows,
  ]);
}

/** Each target is `{ label, value, target, met }`. */
export function printTargets(targets) {
  const rows = targets.map(({ label, value, target, met }) => [label, value, target, met ? 'met' : 'MISSED']);
  printTable([['', 'Measured', 'Target', ''], ...rows]);
}

/** A ratio is taken within each round, where both sides met the same conditions. */
export function rateRatio(results, subject, peer, { atLeast, atMost }) {
  const ratios = results.get(subject).map(({ rate }, round) => rate / results.get(peer)[round].rate);
  const format = atLeast === undefined ? (value) => (Math.ceil(value * 100) / 100).toFixed(2) : ratio;
  return {
    label: `${subject.name} ÷ ${peer.name}`,
    value: `${format(median(ratios))}× (${range(ratios, format)})`,
    target: atLeast === undefined ? `≤ ${atMost}×` : `≥ ${atLeast}×`,
    met: atLeast === undefined ? median(ratios) <= atMost : median(ratios) >= atLeast,
  };
}

export function under(label, value, limit, unit, digits = 0) {
  return { label, value: `${value.toFixed(digits)}${unit}`, target: `< ${limit}${unit}`, met: value < limit };
}

export function printTable(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]));
  console.log(`\n${rows.map((row) => row.map(pad).join('   ').trimEnd()).join('\n')}`);
}
