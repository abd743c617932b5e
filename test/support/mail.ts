import { eventually, http } from './http.js';
import { shared } from './tenant.js';

const read = new Map();

export async function mailsTo(address, url = shared.mailUrl) {
  return (await http(`${url}/${encodeURIComponent(address)}`)).json;
}

/** Waits for the next unread mail to an address. */
export async function nextMail(address, url = shared.mailUrl) {
  const index = read.get(address) ?? 0;
  read.set(address, index + 1);
  return eventually(async () => {
    const mail = (await mailsTo(address, url))[index];
    if (!mail) throw new Error(`No mail number ${index + 1} for ${address}`);
    return { ...mail, code: /^\d{6}$/m.exec(mail.text)?.[0], link: /^https?:\S+$/m.exec(mail.text)?.[0] };
  }, 40_000);
}

export const wrongCode = (code) => (code === '000000' ? '000001' : '000000');
