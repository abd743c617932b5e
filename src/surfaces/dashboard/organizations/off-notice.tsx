import type { VNode } from 'preact';
import { Alert } from '#platform/ui/components/alert.js';
import { ActionButton } from '../components/forms.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';

/** Says that the setting `organizations` is off, and how to turn it on. */
export function OffNotice({ dashboard }: { dashboard: DashboardVisit }): VNode | null {
  const { settings, managedFields } = dashboard.instance;
  if (settings.organizations !== 'off') return null;
  const managed = managedFields.includes('settings.organizations');
  return (
    <Alert tone="warn">
      <div class="stack tight">
        <p>
          <strong>Organizations are off.</strong> You can prepare them here, but sign-in does not ask for one,
          and tokens name none.{' '}
          {managed ? (
            <>
              The config file sets this. Change <code>settings.organizations</code> there to{' '}
              <code>optional</code> or <code>required</code>.
            </>
          ) : (
            <>
              Turning them on makes them optional, and{' '}
              <a href={dashboard.instancePath('/settings#section-organizations')}>the settings</a> can also
              require one.
            </>
          )}
        </p>
        {!managed && (
          <ActionButton
            dashboard={dashboard}
            action={dashboard.instancePath('/organizations')}
            intent="turn-on"
            label="Turn on organizations"
          />
        )}
      </div>
    </Alert>
  );
}
