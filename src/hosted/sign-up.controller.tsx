import { Controller, Get, Post } from '@nestjs/common';
import { passwordProblem } from '../credentials/password-rules.js';
import { ProviderRegistry } from '../providers/provider-registry.js';
import { PasswordFlow } from '../sign-in/password-flow.js';
import { AddressTaken } from '../sign-in/proof-resolver.js';
import { MAX_NAME_LENGTH, cleanName } from '../users/profile.js';
import { type FormState, afterRefusal, readEmail, typedValues } from './form-state.js';
import { CurrentVisit, HostedPages } from './hosted-access.js';
import { SignUpPage } from './sign-up.page.js';
import type { Visit } from './visit.js';

@Controller('sign-up')
@HostedPages()
export class SignUpController {
  constructor(
    private readonly registry: ProviderRegistry,
    private readonly passwords: PasswordFlow,
  ) {}

  @Get()
  show(@CurrentVisit() visit: Visit): string {
    return this.render(visit, {});
  }

  @Post()
  async submit(@CurrentVisit() visit: Visit): Promise<string> {
    const { attempt, t } = visit;
    const values = typedValues(visit, 'name', 'email');
    const [name, password] = [visit.field('name'), visit.field('password')];
    const { email, error } = readEmail(visit);
    const errors = {
      name: name.trim().length > MAX_NAME_LENGTH ? t.fieldErrors.nameTooLong(MAX_NAME_LENGTH) : undefined,
      email: error,
      password: passwordProblem(password, visit.instance.settings, t),
    };
    if (email === undefined || errors.name || errors.password)
      return this.render(visit, { values, errors, status: 422 });
    try {
      return visit.conclude(await this.passwords.signUp(attempt, { email, name: cleanName(name), password }));
    } catch (refusal) {
      const taken = { errors: { email: t.fieldErrors.emailTaken }, status: 422 };
      return this.render(visit, {
        values,
        ...(refusal instanceof AddressTaken ? taken : afterRefusal(visit, refusal)),
      });
    }
  }

  private render(visit: Visit, state: FormState): string {
    const connections = this.registry.usable(visit.instance);
    return visit.page(<SignUpPage visit={visit} connections={connections} state={state} />, {
      status: state.status,
    });
  }
}
