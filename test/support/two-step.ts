import { TOTP } from 'otpauth';

export const totp = (secret, steps = 0) =>
  new TOTP({ secret }).generate({ timestamp: Date.now() + steps * 30_000 });

/** Finishes a set-up page with the current code, which leaves the next step's as the first unspent one. */
export async function finishEnrolment(page) {
  const secret = page.$('pre').text().replaceAll(' ', '');
  const saved = await page.submit({ code: totp(secret) });
  return { secret, saved, recoveryCodes: saved.$('pre').text().split('\n') };
}

export async function enrol(tenant, visitor) {
  return finishEnrolment(await visitor.open(`${tenant.url}/account/two-step`));
}
