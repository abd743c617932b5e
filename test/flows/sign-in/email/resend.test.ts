import { beforeAll, expect, test } from '@jest/globals';
import { nextMail } from '../../../support/mail.js';
import { PASSWORD, createTenant, newEmail, sql } from '../../../support/tenant.js';

let tenant;
beforeAll(async () => {
  tenant = await createTenant({ environment: 'production', settings: { sign_in_attempts_per_minute: 100 } });
});

async function resend(page, email) {
  return { page: await page.submit({}, 'Send another email'), ...(await nextMail(email)) };
}

const newUser = async () => (await tenant.createUser({ email_verified: true })).email;

async function askTwice(ask = (email) => tenant.askForCode(email), address = undefined) {
  const email = address ?? (await newUser());
  const first = { page: await ask(email), ...(await nextMail(email)) };
  return { email, first, second: await resend(first.page, email) };
}

async function guessWrong(times, page, ...mails) {
  const code = ['000000', '000001', '000002'].find((each) => mails.every((mail) => mail.code !== each));
  for (let count = 0; count < times; count++)
    expect((await page.submit({ code })).alert).toContain('isn’t right');
}

test('the first mail’s code works after a resend, and spends both mails', async () => {
  const { email, first, second } = await askTwice();
  expect((await second.page.submit({ code: first.code })).claims.email).toBe(email);
  for (const { link } of [first, second])
    expect((await first.page.visitor.open(link)).text).toContain('already used');
});

test('so does the second mail’s code on the first page, and the first code of a sign-up or a reset', async () => {
  const { email, first, second } = await askTwice((address) => tenant.signUp(address), newEmail());
  expect((await first.page.submit({ code: second.code })).claims.email).toBe(email);
  const reset = await askTwice((address) => tenant.askForReset(address));
  expect(
    (await reset.second.page.submit({ code: reset.first.code, password: PASSWORD })).token,
  ).toBeDefined();
});

test('the mails share five guesses, and the next mail after that revives no code', async () => {
  const email = await newUser();
  const first = { page: await tenant.askForCode(email), ...(await nextMail(email)) };
  await guessWrong(3, first.page, first);
  const second = await resend(first.page, email);
  await guessWrong(2, second.page, first, second);
  for (const { page, code } of [first, second])
    expect((await page.submit({ code })).alert).toContain('Too many');
  const third = await resend(second.page, email);
  expect((await third.page.submit({ code: first.code })).alert).toContain('isn’t right');
  expect((await third.page.submit({ code: third.code })).token).toBeDefined();
});

test('a guess at two codes is refused when only one of the day’s twenty guesses is left', async () => {
  const own = await createTenant({
    settings: { sign_in_attempts_per_minute: 100, reset_attempts_per_minute: 100 },
  });
  const { email } = await own.createUser({ email_verified: true });
  for (const times of [5, 5, 5, 4])
    await guessWrong(times, await own.askForCode(email), await nextMail(email));
  const { second } = await askTwice((address) => own.askForCode(address), email);
  expect((await second.page.submit({ code: second.code })).alert).toContain('Open the link');
});

test('guesses at once on both pages are held to five, and two right codes at once sign in once', async () => {
  const guessed = await askTwice();
  const pages = [guessed.first.page, guessed.second.page];
  const answers = await Promise.all(
    [0, 1, 0, 1, 0, 1, 0, 1].map((at) => pages[at].submit({ code: '000000' })),
  );
  expect(answers.filter(({ alert }) => alert.includes('isn’t right'))).toHaveLength(5);
  const { first, second } = await askTwice();
  const ends = await Promise.all([first, second].map(({ page, code }) => page.submit({ code })));
  expect(ends.filter(({ token }) => token)).toHaveLength(1);
});

test('an expired code does not count, nor does one that another browser asked for', async () => {
  const { email, first, second } = await askTwice();
  const id = new URL(first.page.url).searchParams.get('challenge');
  await sql("UPDATE email_challenges SET expires_at = now() - interval '1 minute' WHERE id = $1", [id]);
  await tenant.askForCode(email);
  for (const code of [first.code, (await nextMail(email)).code])
    expect((await second.page.submit({ code })).alert).toContain('isn’t right');
});

test('the count of guesses does not show whether an address is taken', async () => {
  const own = await createTenant({
    settings: { require_email_verification: true, sign_in_attempts_per_minute: 100 },
  });
  const taken = (await own.createUser({ email_verified: true })).email;
  for (const email of [taken, newEmail()]) {
    const { visitor } = await own.signInWith('google');
    const change = await (await visitor.open(`${own.url}/account`)).submit({ email }, 'Send email');
    for (let count = 0; count < 4; count++) await change.submit({ code: '000000' });
    const sameDestination = { return_to: '/account?saved=1', ui_locales: 'en' };
    const signUp = await (
      await visitor.open(own.page('/sign-up', sameDestination))
    ).submit({ email, password: PASSWORD });
    await signUp.submit({ code: '000000' });
    expect((await signUp.submit({ code: '000000' })).alert).toContain('isn’t right');
  }
});
