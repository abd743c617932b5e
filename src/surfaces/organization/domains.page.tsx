import type { VNode } from 'preact';
import { proofRecord } from '#domain/instances/custom-domain.js';
import { MANAGE_MEMBERS, memberRoles } from '#domain/instances/roles.js';
import type { DomainClaim } from '#domain/organizations/domains.repository.js';
import { CopyBox } from '#platform/ui/components/copy-box.js';
import { Field, Form } from '#platform/ui/components/form.js';
import { readableDomain } from '#platform/ui/readable-address.js';
import { Entry, IntentButton } from '#surfaces/pages/sections.js';
import { Confirmation, Frame, type PageProps } from './frame.js';
import type { MemberVisit } from './organization-visit.js';

const PAGE = '/domains';

interface ClaimProps {
  at: MemberVisit;
  claim: DomainClaim;
}

export function DomainsPage({ at, state, claims }: PageProps & { claims: DomainClaim[] }): VNode {
  const { visit, words } = at;
  return (
    <Frame at={at} state={state} tab="domains" lead={words.domainsLead}>
      <Form action={at.link(PAGE)} token={visit.formToken} class="part field-row">
        <Field
          name="domain"
          label={words.domain}
          value={state.values?.domain}
          error={state.errors?.domain}
          input={{
            type: 'text',
            inputmode: 'url',
            placeholder: 'example.com',
            autocomplete: 'off',
            autocapitalize: 'none',
            spellcheck: false,
            required: true,
          }}
        />
        <button class="button primary" name="intent" value="add">
          {words.addDomain}
        </button>
      </Form>
      {claims.length === 0 ? (
        <p class="nothing">{words.noDomains}</p>
      ) : (
        <ul class="picks">
          {claims.map((claim) => (
            <Claim at={at} claim={claim} />
          ))}
        </ul>
      )}
    </Frame>
  );
}

function Claim({ at, claim }: ClaimProps): VNode {
  const { visit, words } = at;
  const isVerified = claim.verifiedDomain !== null;
  return (
    <li class="item stack">
      <div class="entry">
        <div class="row">
          <h2>{readableDomain(claim.domain)}</h2>{' '}
          <span class={isVerified ? 'badge success' : 'badge warn'}>
            {isVerified ? words.verified : words.unverified}
          </span>
        </div>
        <a class="button small" href={at.link(`${PAGE}/remove`, { claim: claim.domain })}>
          {visit.t.account.remove}
        </a>
      </div>
      {isVerified ? <AutoJoin at={at} claim={claim} /> : <Proof at={at} claim={claim} />}
    </li>
  );
}

function Proof({ at, claim }: ClaimProps): VNode {
  const { visit, words } = at;
  const { name, value } = proofRecord(claim);
  const parts = [
    [words.recordName, name],
    [words.recordValue, value],
  ] as const;
  return (
    <div class="stack tight">
      <p class="muted">{words.addRecord}</p>
      <dl class="record">
        {parts.map(([label, text]) => (
          <>
            <dt>{label}</dt>
            <dd>
              <CopyBox words={visit.t.copying} label={label} value={text} />
            </dd>
          </>
        ))}
      </dl>
      <IntentButton
        at={at}
        page={PAGE}
        intent="verify"
        label={words.verify}
        values={{ claim: claim.domain }}
      />
    </div>
  );
}

/** Turning it on admits members, so it is offered only to someone who could invite them. */
function AutoJoin({ at, claim: { domain, autoJoin } }: ClaimProps): VNode {
  const { visit, words } = at;
  const { turnOn, turnOff } = visit.t.account;
  const mayAdmit = at.may(MANAGE_MEMBERS) && at.mayGrant(memberRoles(visit.instance));
  return (
    <Entry title={words.autoJoin} detail={autoJoin ? words.autoJoinOn : words.autoJoinOff}>
      {(autoJoin || mayAdmit) && (
        <IntentButton
          at={at}
          page={PAGE}
          intent={autoJoin ? 'stop-auto-join' : 'start-auto-join'}
          label={autoJoin ? turnOff : turnOn}
          values={{ claim: domain }}
        />
      )}
    </Entry>
  );
}

export function RemoveDomainPage({ at, state, claim: { domain } }: PageProps & ClaimProps): VNode {
  const { words } = at;
  return (
    <Confirmation
      at={at}
      state={state}
      tab="domains"
      title={words.removeTitle(readableDomain(domain))}
      lead={words.removeDomainLead}
      page={`${PAGE}/remove`}
      query={{ claim: domain }}
      submit={words.removeDomain}
      back={PAGE}
    />
  );
}
