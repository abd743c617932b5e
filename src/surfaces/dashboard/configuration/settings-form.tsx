import { isDeepStrictEqual } from 'node:util';
import type { VNode } from 'preact';
import type { InstanceSettings } from '#domain/instances/instance-settings.js';
import type { Instance } from '#domain/instances/instance.js';
import { RATE_LIMITS, requestedRate } from '#domain/instances/quotas.js';
import { readDomain } from '#platform/validation/domain-name.js';
import { Input, Toggle } from '../components/fields.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { SETTING_LABELS, type SettingLabel } from './setting-labels.js';

type Setting = [name: keyof InstanceSettings, label: SettingLabel];

const SETTINGS = Object.entries(SETTING_LABELS) as Setting[];
export const SECTIONS = [...new Set(SETTINGS.map(([, { section }]) => section))];

export function SettingFields({ dashboard, section }: { dashboard: DashboardVisit; section: string }): VNode {
  return <>{inSection(section).map((setting) => control(dashboard, setting))}</>;
}

/** Returns only the settings that changed, so that the others keep following their defaults. */
export function readChangedSettings(dashboard: DashboardVisit, section: string): Record<string, unknown> {
  const changed = inSection(section)
    .filter(([name]) => !isManaged(dashboard, name))
    .map((setting) => [setting[0], postedValue(dashboard, setting)] as const)
    .filter(([name, value]) => !isDeepStrictEqual(value, dashboard.instance.settings[name]));
  return Object.fromEntries(changed);
}

function inSection(section: string): Setting[] {
  return SETTINGS.filter(([, label]) => label.section === section);
}

function isManaged({ instance }: DashboardVisit, name: string): boolean {
  return instance.managedFields.includes(`settings.${name}`);
}

function control(dashboard: DashboardVisit, [name, { label, hint, kind, options, labels }]: Setting): VNode {
  const value = dashboard.instance.settings[name];
  const props = {
    dashboard,
    name,
    label,
    hint: ceilingHint(dashboard.instance, name) ?? hint,
    managed: isManaged(dashboard, name),
  };
  if (typeof value === 'boolean') return <Toggle {...props} on={value} />;
  return (
    <Input {...props} kind={kind} options={options} labels={labels} value={[value ?? []].flat().join('\n')} />
  );
}

function ceilingHint(instance: Instance, setting: string): string | undefined {
  const name = RATE_LIMITS.find((candidate) => candidate === setting);
  if (!name || !instance.quotas) return undefined;
  const [requested, ceiling] = [requestedRate(instance, name), instance.quotas[name]];
  return requested > ceiling
    ? `Set to ${requested}, but held to ${ceiling} by this workspace’s quota.`
    : `This workspace’s quota allows up to ${ceiling}.`;
}

function postedValue(dashboard: DashboardVisit, [name, { kind, options }]: Setting): unknown {
  if (kind === undefined && options === undefined) return dashboard.checked(name);
  const text =
    kind === 'lines'
      ? dashboard.listText(name)
      : kind === 'number'
        ? dashboard.digits(name)
        : dashboard.text(name);
  if (text === '') return null;
  if (kind !== 'lines') return kind === 'number' && /^\d+$/.test(text) ? Number(text) : text;
  const entries = text.split(/[\s,;，、]+/).filter(Boolean);
  return name === 'allowed_email_domains' ? entries.map(readDomain) : entries;
}
