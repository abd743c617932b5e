const { browserSupportsWebAuthn, browserSupportsWebAuthnAutofill, startAuthentication, startRegistration } =
  window.SimpleWebAuthnBrowser;
const button = document.querySelector('[data-passkey]');
const { passkey: ceremony, options, action, token } = button.dataset;

/** A browser runs one ceremony at a time, so starting another would close the dialog that is open. */
let prompting = false;

async function run(useBrowserAutofill) {
  const optionsJSON = await (await fetch(options)).json();
  if (useBrowserAutofill && prompting) return;
  const answer = await (ceremony === 'get'
    ? startAuthentication({ optionsJSON, useBrowserAutofill })
    : startRegistration({ optionsJSON }));
  const form = Object.assign(document.createElement('form'), { method: 'post', action, hidden: true });
  for (const [name, value] of Object.entries({
    csrf_token: token,
    intent: 'passkey',
    answer: JSON.stringify(answer),
  })) {
    form.append(Object.assign(document.createElement('input'), { name, value }));
  }
  document.body.append(form);
  form.submit();
}

/** Offers passkeys among the address field's suggestions. It fails quietly: nobody asked for it. */
async function offerAutofill() {
  if (document.querySelector('[autocomplete~="webauthn"]') && (await browserSupportsWebAuthnAutofill())) {
    await run(true).catch(() => undefined);
  }
}

if (browserSupportsWebAuthn()) {
  button.parentElement.hidden = false;
  button.addEventListener('click', () => {
    if (prompting) return;
    prompting = true;
    button.nextElementSibling.hidden = true;
    run(false)
      .finally(() => (prompting = false))
      .catch(() => {
        button.nextElementSibling.hidden = false;
        offerAutofill();
      });
  });
  offerAutofill();
}
