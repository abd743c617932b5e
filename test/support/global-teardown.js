export default async function tearDown() {
  const errors = [];
  for (const step of globalThis.clowkTeardown.reverse()) {
    try {
      await step();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}
