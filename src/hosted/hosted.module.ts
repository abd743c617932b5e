import { Module } from '@nestjs/common';
import { CredentialsModule } from '../credentials/credentials.module.js';
import { InstancesModule } from '../instances/instances.module.js';
import { ProvidersModule } from '../providers/providers.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { SignInModule } from '../sign-in/sign-in.module.js';
import { CheckEmailController } from './check-email.controller.js';
import { EmailLinkController } from './email-link.controller.js';
import { ForgotPasswordController } from './forgot-password.controller.js';
import { HomeController } from './home.controller.js';
import { PlaygroundController } from './playground.controller.js';
import { ProviderCallbackController } from './provider-callback.controller.js';
import { ProviderController } from './provider.controller.js';
import { SessionStrategy } from './session.strategy.js';
import { SignInController } from './sign-in.controller.js';
import { SignOutController } from './sign-out.controller.js';
import { SignUpController } from './sign-up.controller.js';
import { TwoStepController } from './two-step.controller.js';

@Module({
  imports: [CredentialsModule, InstancesModule, ProvidersModule, SessionsModule, SignInModule],
  controllers: [
    CheckEmailController,
    EmailLinkController,
    ForgotPasswordController,
    HomeController,
    PlaygroundController,
    ProviderCallbackController,
    ProviderController,
    SignInController,
    SignOutController,
    SignUpController,
    TwoStepController,
  ],
  providers: [SessionStrategy],
})
export class HostedModule {}
