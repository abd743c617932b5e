import { randomInt } from 'node:crypto';
import { load } from 'cheerio/slim';
import { decodeJwt } from 'jose';
import { CookieJar } from 'tough-cookie';
import { http } from './http.js';

/** A browser without JavaScript: cookies, redirects, links and forms. Each has an address of its own. */
export class Visitor {
  jar = new CookieJar();
  headers;
  /** Redirects are followed only within Clowk, so a page ends at the app or the provider without loading it. */
  follows = (url) => /(^|\.)localhost$|\.test$/.test(url.hostname);

  constructor(
    ip = `198.18.${randomInt(256)}.${randomInt(256)}`,
    readonly options = {},
  ) {
    this.headers = { 'x-forwarded-for': ip, 'user-agent': 'Mozilla/5.0 (X11; Linux x86_64) Firefox/140.0' };
  }

  /** One request. */
  async send(url, options = {}) {
    const cookie = await this.jar.getCookieString(url);
    const headers = { ...this.headers, ...(cookie && { cookie }), ...options['headers'] };
    const response = await http(url, { ...this.options, ...options, headers });
    for (const line of [response.headers['set-cookie'] ?? []].flat()) await this.jar.setCookie(line, url);
    return new Page(this, url, response);
  }

  async open(url, options = {}) {
    let page = await this.send(url, options);
    while (page.location && this.follows(new URL(page.location))) page = await this.send(page.location);
    return page;
  }
}

export class Page {
  status;
  headers;
  html;
  json;
  location;
  $;

  constructor(
    readonly visitor,
    readonly url,
    response,
  ) {
    ({ status: this.status, headers: this.headers, text: this.html, json: this.json } = response);
    this.location =
      this.headers.location &&
      (URL.canParse(this.headers.location)
        ? this.headers.location
        : new URL(this.headers.location, url).href);
    this.$ = load(this.html);
  }

  get text() {
    return this.$('body').text().replace(/\s+/g, ' ');
  }

  get alert() {
    return this.$('[role=alert]').text();
  }

  /** The token that this redirect carries to the app, if it does. */
  get token() {
    return (this.location && new URL(this.location).searchParams.get('token')) ?? undefined;
  }

  get claims() {
    if (!this.token)
      throw new Error(`Expected a token, but got ${this.status}: ${this.location ?? this.text}`);
    return decodeJwt(this.token);
  }

  link(label) {
    const href = this.$(`a:contains("${label}")`).first().attr('href');
    if (!href) throw new Error(`No link “${label}” in: ${this.text}`);
    return new URL(href, this.url).href;
  }

  click(label) {
    return this.visitor.open(this.link(label));
  }

  /** What pressing a button would send: the first button, unless one is named. */
  form(values = {}, label = undefined) {
    const button = this.$(
      label ? `form button:contains("${label}")` : 'form button:not([type=button])',
    ).first();
    if (button.length === 0)
      throw new Error(`No button “${label ?? ''}” in ${this.status}: ${this.location ?? this.text}`);
    const form = button.closest('form');
    const fields = Object.fromEntries(form.serializeArray().map(({ name, value }) => [name, value]));
    if (button.attr('name')) fields[button.attr('name')] = button.attr('value');
    const action = new URL(button.attr('formaction') ?? form.attr('action'), this.url).href;
    const filled = Object.entries({ ...fields, ...values }).filter(([, value]) => value !== undefined);
    return { action, form: Object.fromEntries(filled), headers: { origin: new URL(this.url).origin } };
  }

  submit(values = {}, label = undefined) {
    const { action, ...options } = this.form(values, label);
    return this.visitor.open(action, options);
  }
}
