import { startFakeProvider } from '../../test/support/fake-provider/index.js';

const { url, env } = await startFakeProvider();
const google = Object.entries(env).filter(([name]) => name.startsWith('GOOGLE_'));
console.log(`${JSON.stringify({ url, env: Object.fromEntries(google) })}\nThe provider is ready`);
