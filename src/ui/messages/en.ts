export const en = {
  lang: 'en',
  common: {
    continue: 'Continue',
    or: 'or',
    optional: 'Optional',
    show: 'Show',
    hide: 'Hide',
    securedBy: 'Secured by',
    development: 'Development instance',
    backToSignIn: 'Back to sign in',
    tryAgain: 'Try again',
    reference: 'Reference',
    forDevelopers: 'For the developer of this app',
    continueWith: (provider: string): string => `Continue with ${provider}`,
  },
  fields: {
    email: 'Email address',
    password: 'Password',
    newPassword: 'New password',
    code: 'Code',
    name: 'Name',
    passwordHint: (min: number): string => `At least ${min} characters.`,
    passwordNeeds: (kinds: string): string => `Include ${kinds}.`,
    passwordKinds: {
      uppercase: 'an uppercase letter',
      lowercase: 'a lowercase letter',
      number: 'a number',
      symbol: 'a symbol',
    },
  },
  fieldErrors: {
    emailMissing: 'Enter your email address.',
    emailInvalid: 'Enter an address like name@example.com.',
    emailTaken: 'An account with this address already exists. Sign in instead.',
    nameTooLong: (max: number): string => `Use at most ${max} characters.`,
    passwordMissing: 'Enter your password.',
    passwordTooShort: (min: number): string => `Use at least ${min} characters.`,
    passwordTooLong: (max: number): string => `That password is too long. The limit is ${max} bytes.`,
    codeInvalid: 'Enter the 6 digits from the email.',
    codeWrong: 'That code isn’t right. Check the email and try again.',
    codeLocked: 'Too many wrong codes. Open the link in the email instead.',
    passwordNotChosen: 'That isn’t the password chosen for this account.',
    passwordCommon: 'That password is too common. Choose one that is harder to guess.',
  },
  signIn: {
    title: (app: string): string => `Sign in to ${app}`,
    lead: 'Welcome back. Sign in to continue.',
    noAccount: 'Don’t have an account?',
    link: 'Sign in',
    forgot: 'Forgot password?',
    emailCode: 'Email me a code instead',
    noMethods: 'No way to sign in is set up for this app yet.',
  },
  signUp: {
    title: 'Create your account',
    lead: (app: string): string => `Welcome. Sign up to continue to ${app}.`,
    withoutPassword: 'Leave it empty to sign in with emailed codes.',
    haveAccount: 'Already have an account?',
    link: 'Sign up',
  },
  forgot: {
    title: 'Reset your password',
    lead: 'Enter your address, and we’ll email you a code and a link.',
    submit: 'Send email',
  },
  challenge: {
    title: 'Check your email',
    sent: (email: string): string => `We sent an email to ${email}. Enter its code here, or open its link.`,
    sentIfKnown: (email: string): string =>
      `If ${email} has an account, we sent it an email. Enter its code here, or open its link.`,
    resend: 'Send another email',
    resent: 'We sent another email.',
    verifyTitle: 'Confirm your address',
    resetTitle: 'Choose a new password',
    continueAs: (email: string): string => `Continue as ${email}.`,
    confirmPassword: (email: string): string =>
      `To confirm ${email} in this browser, enter your password. If you didn’t start this, close this page.`,
    useFirstBrowser:
      'Enter the code from the email in the browser where you began. If you didn’t start this, close this page.',
    savePassword: 'Save password and sign in',
  },
  mail: {
    codeSubject: (code: string, app: string): string => `${code} is your ${app} code`,
    resetSubject: (app: string): string => `Reset your ${app} password`,
    signInLead: 'Enter this code to sign in, or use the button.',
    verifyLead: 'Enter this code to confirm your address, or use the button.',
    resetLead: 'Enter this code to choose a new password, or use the button.',
    expiry: (minutes: number): string =>
      `It works once, for ${minutes} minutes. Never share it. If you didn’t ask for it, ignore this email.`,
    existingSubject: (app: string): string => `You already have an account with ${app}`,
    existingLead:
      'Someone tried to sign up with this address. If it was you, sign in instead. If not, ignore this email.',
    changedSubject: (app: string): string => `Your ${app} password was changed`,
    changedLead:
      'Your other devices were signed out. If you didn’t make this change, reset your password now.',
  },
  /** Shown above a form that is ready for another try. Those that are functions take a provider's name. */
  notices: {
    wrong_credentials: 'That email address and password don’t match. Try again.',
    busy: 'We’re very busy right now. Try again in a moment.',
    user_blocked: 'This account is blocked. Contact the app’s support for help.',
    signup_closed: 'This app is not taking new sign-ups.',
    method_disabled: 'That way of signing in is turned off for this app.',
    verification_unavailable:
      'This app requires a verified email address, but its server is not set up to send mail.',
    mail_unavailable: 'This app’s server is not set up to send mail.',
    domain_not_allowed: 'This app only accepts verified addresses at certain domains.',
    link_used: 'That code or link was already used. Sign in to continue.',
    link_expired: 'That code or link has expired. Ask for a new one.',
    subaddress_blocked: 'Addresses with a “+” in them can’t be used with this app.',
    proof_stale: 'Your account changed while you were signing in. Try again.',
    provider_unavailable: 'That sign-in provider is not available for this app.',
    provider_cancelled: (provider: string): string =>
      `Sign-in with ${provider} was cancelled. You can try again.`,
    provider_failed: (provider: string): string =>
      `We couldn’t finish signing you in with ${provider}. Try again.`,
    state_expired: (provider: string): string =>
      `Your sign-in with ${provider} took too long and expired. Try again.`,
    state_used: (provider: string): string => `That sign-in with ${provider} was already used. Try again.`,
  },
  errors: {
    notFound: { title: 'Page not found', body: 'There is nothing at this address.' },
    internal: { title: 'Something went wrong', body: 'The fault is on our side. Try again in a moment.' },
    unavailable: {
      title: 'Back in a moment',
      body: 'The service is briefly unavailable. Try again shortly.',
    },
    crossOrigin: {
      title: 'That form came from another site',
      body: 'For your safety, we ignored it. Sign in from this site’s own page.',
    },
    formExpired: {
      title: 'That page had expired',
      body: 'Nothing was changed. Try again, and check that your browser accepts cookies.',
    },
    unknownState: {
      title: 'This sign-in is no longer valid',
      body: 'It has expired, or it was not started here. Go back to the app and sign in again.',
    },
    otherBrowser: {
      title: 'This sign-in began in another browser',
      body: 'Go back to the app and sign in again from this browser, with cookies allowed.',
    },
    badLink: {
      title: 'This link doesn’t work',
      body: 'It has expired, or was not copied in full. Go back to the app and ask for a new one.',
    },
    rateLimited: (minutes: number): { title: string; body: string } => ({
      title: 'Too many attempts',
      body: minutes === 1 ? 'Wait a minute, then try again.' : `Wait ${minutes} minutes, then try again.`,
    }),
    badRequest: (detail: string): { title: string; body: string; detail: string } => ({
      title: 'We couldn’t read that request',
      body: 'Go back and try again.',
      detail,
    }),
    badRedirect: (detail: string): { title: string; body: string; detail: string } => ({
      title: 'This sign-in link doesn’t work',
      body: 'It would send you to an address that the app has not approved. Go back to the app and try again.',
      detail,
    }),
    unknownHost: (host: string): { title: string; body: string } => ({
      title: 'No app lives here',
      body: `No instance answers at ${host}. Check the subdomain, and the server’s CLOWK_URL setting.`,
    }),
  },
  playground: {
    title: 'You’re signed in',
    lead: 'Clowk redirected here with a token, just as it will to your app.',
    emptyTitle: 'Try signing in',
    emptyLead: 'Sign in, and this page shows the token that your app would receive.',
    invalid: 'That token is not valid for this instance.',
    claims: 'Verified claims',
    verify: 'Verify it from your server',
    again: 'Sign in again',
  },
};
