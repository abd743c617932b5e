import type { VNode } from 'preact';
import { type Damage, describeDamage } from '#domain/instances/damage.js';
import { Alert } from '#platform/ui/components/alert.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';

/** The instance's page on which each part is repaired. */
const REPAIRED_AT: Record<Damage['part'], string> = {
  secret_key: '/keys',
  signing_key: '/keys',
  settings: '/settings',
  branding: '/branding',
  apis: '/clients',
  roles: '/roles',
  claims: '/claims',
  connection: '/connections',
  webhook: '/webhooks',
  client: '/clients',
};

export function DamageAlerts({ dashboard }: { dashboard: DashboardVisit }): VNode {
  return (
    <>
      {dashboard.currentInstance?.damage.map((damage) => {
        const page = dashboard.instancePath(REPAIRED_AT[damage.part]);
        return (
          <Alert tone="warn">
            {damage.stopsInstance && <strong>Nobody can sign in. </strong>}
            {describeDamage(damage)} {!dashboard.path.startsWith(page) && <a href={page}>Repair it</a>}
          </Alert>
        );
      })}
    </>
  );
}
