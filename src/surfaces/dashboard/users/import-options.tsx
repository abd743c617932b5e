import type { VNode } from 'preact';
import { FORMAT_NAMES, MAP_FIELDS } from '#flows/transfer/import-options.js';
import type { Column } from '#flows/transfer/import-report.js';
import type { StagedImport, TypedOptions } from '#flows/transfer/staging/staged-import.js';
import { Input, Toggle } from '../components/fields.js';
import { EditForm } from '../components/forms.js';
import { Panel } from '../components/panel.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { DETECT, KEEP, MAX_COLUMN_CHOICES, SECRET_OPTIONS } from './import-form.js';
import {
  FIELD_LABELS,
  FORMAT_LABELS,
  OPTION_LABELS,
  type OptionName,
  counted,
  optionsNamedIn,
} from './import-words.js';

type Control = Pick<Parameters<typeof Input>[0], 'kind' | 'hint' | 'placeholder' | 'options' | 'labels'> & {
  isSwitch?: boolean;
};
type Setting = Exclude<OptionName, 'dry_run'>;

/** In the order in which they are shown. */
const CONTROLS: Record<Setting, Control> = {
  realm: { hint: 'The one to import, if the file has several.' },
  table: { hint: 'The one that holds the users, in a file from pg_dump.' },
  signer_key: { kind: 'secret', hint: 'It is among the project’s password hash parameters.' },
  pepper: { kind: 'secret', hint: 'Only if the app sets one. Without it, no imported password would match.' },
  map: {
    kind: 'lines',
    placeholder: 'Contact=email',
    hint: 'One column=field on each line, such as Contact=email, Hash=password_hash or Plan=metadata.plan.',
  },
  assume_verified: {
    isSwitch: true,
    hint: 'Otherwise, whoever first proves such an address gets the account, without its imported password.',
  },
  allow_unread_locks: {
    isSwitch: true,
    hint: 'They can sign in, although a column that is not read suggests a lock or a ban.',
  },
  allow_lost_second_step: { isSwitch: true, hint: 'They can sign in with their password alone.' },
  read_organizations: {
    isSwitch: true,
    hint: 'Users join the organization that their row names, with its roles. Missing organizations are created.',
  },
  webhooks: { isSwitch: true, hint: 'Also for each new organization and membership.' },
  format: { options: [DETECT, ...FORMAT_NAMES], labels: { [DETECT]: 'Detect it', ...FORMAT_LABELS } },
  date_order: {
    options: [DETECT, 'dmy', 'mdy'],
    labels: { [DETECT]: 'Do not guess', dmy: 'Day first', mdy: 'Month first' },
    hint: 'For dates such as 01/02/2024.',
  },
  encoding: { placeholder: 'windows-1252' },
  salt_separator: { placeholder: 'Bw==' },
  rounds: { kind: 'number', placeholder: '8' },
  mem_cost: { kind: 'number', placeholder: '14' },
};
const SETTINGS = Object.keys(CONTROLS) as Setting[];

const COLUMN_CHOICES = {
  options: ['', KEEP, ...MAP_FIELDS],
  labels: { '': 'Not read', [KEEP]: 'Keep in the metadata', ...FIELD_LABELS },
};

interface FieldsProps {
  dashboard: DashboardVisit;
  chosen: TypedOptions;
  names?: Setting[];
  /** True once the secrets are kept with the file. */
  isKept?: boolean;
  /** Those of the file, if they are known. */
  realms?: string[];
}

export function OptionFields({ dashboard, chosen, names = SETTINGS, isKept, realms }: FieldsProps): VNode {
  const fields = names.map((name) => {
    const { isSwitch, ...control } = CONTROLS[name];
    const field = { dashboard, name, label: OPTION_LABELS[name], ...control };
    if (name === 'realm' && realms)
      return (
        <Input {...field} value={chosen.realm} options={['', ...realms]} labels={{ '': 'Choose one' }} />
      );
    if (isSwitch) return <Toggle {...field} on={chosen[name] !== undefined} />;
    if (!isKept || !SECRET_OPTIONS.includes(name) || !chosen[name])
      return <Input {...field} value={chosen[name]} />;
    return (
      <>
        <Input {...field} hint="One is kept with the file. Leave this empty to use it." />
        <Toggle
          dashboard={dashboard}
          name={`forget_${name}`}
          label={`Forget the ${field.label}`}
          on={false}
        />
      </>
    );
  });
  return <>{fields}</>;
}

/** Leads with the options that this file calls for, and folds the others away. */
export function OptionsPanel({ dashboard, kept }: { dashboard: DashboardVisit; kept: StagedImport }): VNode {
  const wanted = calledFor(kept);
  const shared = { dashboard, chosen: kept.options, isKept: true, realms: realmsOf(kept) };
  const unread = kept.report?.columns.filter(canBeMapped) ?? [];
  return (
    <Panel
      id="options"
      title="Change how the file is read"
      lead="A change counts once you have previewed it."
    >
      <EditForm
        dashboard={dashboard}
        submit="Preview again"
        intent="preview"
        secondary={kept.stage === 'previewed' && !kept.refusal}
      >
        <input type="hidden" name="upload" value={kept.id} />
        {unread.length > 0 && (
          <div class="columns">
            {unread.slice(0, MAX_COLUMN_CHOICES).map(({ name, count }, index) => (
              <div>
                <input type="hidden" name={`column_${index}`} value={name} />
                <Input
                  dashboard={dashboard}
                  name={`field_${index}`}
                  label={`Read “${name}” as`}
                  hint={`It has a value in ${counted(count, 'row')}.`}
                  {...COLUMN_CHOICES}
                />
              </div>
            ))}
          </div>
        )}
        <OptionFields {...shared} names={SETTINGS.filter((name) => wanted.has(name))} />
        <details class="fold">
          <summary>More options</summary>
          <div class="stack">
            <OptionFields {...shared} names={SETTINGS.filter((name) => !wanted.has(name))} />
          </div>
        </details>
      </EditForm>
    </Panel>
  );
}

function calledFor({ options, report, refusal }: StagedImport): Set<string> {
  const messages = [
    ...(report?.failed.map(({ error }) => error) ?? []),
    ...(report?.notes.map(({ note }) => note) ?? []),
    ...(report?.columns.map(({ why }) => why ?? '') ?? []),
    refusal?.problem ?? '',
  ];
  const names = new Set([...messages.flatMap(optionsNamedIn), ...SETTINGS.filter((name) => options[name])]);
  if (refusal) names.add(refusal.field);
  if (refusal?.field === 'file') names.add('map');
  if (report?.format === 'devise') names.add('pepper');
  if (report?.preview?.some((user) => !user.email_verified)) names.add('assume_verified');
  return names;
}

/** A field of a list's entries has no single value to read. */
function canBeMapped({ name, status, count }: Column): boolean {
  return status === 'unread' && count > 0 && !name.includes('[]');
}

/** The importer names a file's realms when it asks for one. */
function realmsOf({ refusal }: StagedImport): string[] | undefined {
  return refusal?.field === 'realm' ? refusal.problem.split('has users in: ')[1]?.split(', ') : undefined;
}
