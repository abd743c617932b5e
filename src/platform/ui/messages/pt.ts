import type { Messages } from './index.js';

/** Brazilian Portuguese, addressing the reader as “você”. Model-written. */
export const pt: Messages = {
  lang: 'pt',
  common: {
    continue: 'Continuar',
    cancel: 'Cancelar',
    or: 'ou',
    optional: 'Opcional',
    show: 'Mostrar',
    hide: 'Ocultar',
    terms: 'Termos',
    privacy: 'Privacidade',
    securedBy: 'Protegido por',
    development: 'Instância de desenvolvimento',
    backToSignIn: 'Voltar para o login',
    tryAgain: 'Tentar novamente',
    home: 'Ir para a página inicial',
    reference: 'Referência',
    forDevelopers: 'Para quem desenvolve este app',
    continueWith: (provider: string): string => `Continuar com ${provider}`,
  },
  copying: {
    copy: 'Copiar',
    copyNamed: (what: string): string => `Copiar: ${what}`,
    copied: 'Copiado',
    selected: 'Selecionado',
  },
  fields: {
    email: 'E-mail',
    password: 'Senha',
    newPassword: 'Nova senha',
    code: 'Código',
    name: 'Nome',
    passwordHint: (min: number): string => `Pelo menos ${min} caracteres.`,
    passwordNeeds: (kinds: string): string => `Inclua ${kinds}.`,
    passwordKinds: {
      uppercase: 'uma letra maiúscula',
      lowercase: 'uma letra minúscula',
      number: 'um número',
      symbol: 'um símbolo',
    },
  },
  fieldErrors: {
    emailMissing: 'Digite seu e-mail.',
    emailInvalid: 'Digite um endereço como nome@example.com.',
    emailTaken: 'Já existe uma conta com este e-mail. Entre com ela.',
    nameTooLong: (max: number): string => `Use no máximo ${max} caracteres.`,
    passwordMissing: 'Digite sua senha.',
    passwordTooShort: (min: number): string => `Use pelo menos ${min} caracteres.`,
    passwordTooLong: (max: number): string => `Essa senha é longa demais. O limite é de ${max} bytes.`,
    codeInvalid: 'Digite os 6 dígitos do e-mail.',
    codeWrong: 'Código incorreto. Confira o e-mail e tente novamente.',
    codeLocked: 'Muitos códigos incorretos. Abra o link do e-mail.',
    passwordNotChosen: 'Essa não é a senha escolhida para esta conta.',
    passwordUnchanged: 'Escolha uma senha diferente da temporária.',
    passwordCommon: 'Essa senha é muito comum. Escolha uma mais difícil de adivinhar.',
    passwordObvious: 'Não use seu e-mail nem o nome do app como senha.',
  },
  signIn: {
    title: (app: string): string => `Entrar em ${app}`,
    lead: 'Que bom ver você. Entre para continuar.',
    noAccount: 'Não tem uma conta?',
    link: 'Entrar',
    forgot: 'Esqueceu a senha?',
    emailCode: 'Receber um código por e-mail',
    continueAs: (name: string): string => `Continuar como ${name}`,
    anotherAccount: 'Usar outra conta',
    passkey: 'Entrar com chave de acesso',
    passkeyFailed: 'Nenhuma chave de acesso foi usada. Você pode tentar novamente.',
    noMethods: 'Este app ainda não tem nenhuma forma de login configurada.',
  },
  signUp: {
    title: 'Crie sua conta',
    lead: (app: string): string => `Boas-vindas. Cadastre-se para continuar em ${app}.`,
    withoutPassword: 'Deixe em branco para entrar com códigos por e-mail.',
    linkExpired: 'Esse link expirou. Cadastre-se novamente e enviaremos outro.',
    haveAccount: 'Já tem uma conta?',
    link: 'Cadastre-se',
  },
  signedIn: {
    title: 'Você entrou na conta',
    lead: 'Volte ao aplicativo para continuar. Se ele pedir para entrar, escolha essa opção mais uma vez.',
    passwordChanged: 'Sua senha foi alterada.',
    addressConfirmed: 'Seu e-mail foi confirmado.',
  },
  returning: {
    title: (app: string): string => `Voltando para ${app}`,
    lead: 'Se nada acontecer, escolha Continuar.',
  },
  signOut: {
    title: (app: string): string => `Sair de ${app}?`,
    submit: 'Sair',
    done: 'Você saiu da conta',
  },
  forgot: {
    title: 'Redefina sua senha',
    lead: 'Digite seu e-mail e enviaremos um código e um link.',
    submit: 'Enviar e-mail',
    leavesWorkspaces:
      'Se você nunca confirmou seu e-mail, a redefinição remove você dos seus workspaces. Um proprietário ou o operador do servidor pode adicionar você de novo.',
  },
  challenge: {
    title: 'Confira seu e-mail',
    sent: (email: string): string => `Enviamos um e-mail para ${email}. Digite o código aqui ou abra o link.`,
    sentIfKnown: (email: string): string =>
      `Se ${email} tiver uma conta, enviamos um e-mail. Digite o código aqui ou abra o link.`,
    resend: 'Enviar outro e-mail',
    resent: 'Enviamos outro e-mail.',
    verifyTitle: 'Confirmar seu e-mail',
    resetTitle: 'Escolha uma nova senha',
    continueAs: (email: string): string => `Continue como ${email}.`,
    confirmPassword: (email: string): string =>
      `Para confirmar ${email} neste navegador, digite sua senha. Se não foi você quem iniciou, feche esta página.`,
    useFirstBrowser:
      'Digite o código do e-mail no navegador em que você começou. Se não foi você quem iniciou, feche esta página.',
    savePassword: 'Salvar senha e entrar',
  },
  twoStep: {
    title: 'Verificação em duas etapas',
    lead: 'Digite o código do seu app autenticador.',
    recoveryHint: 'Perdeu o celular? Digite um código de recuperação.',
    requiredLead: 'Este app exige uma segunda etapa. Configure-a para continuar.',
    passkeyLead: 'Use sua chave de acesso para concluir o login.',
    passkeyNeedsScript: 'As chaves de acesso precisam de JavaScript. Ative-o nesta página.',
    scan: 'Escaneie com um app autenticador e digite o código exibido.',
    qrCode: 'Código QR para um app autenticador',
    orType: 'Ou digite esta chave:',
    openApp: 'Abrir em um app neste dispositivo',
    codesTitle: 'Guarde seus códigos de recuperação',
    codesLead: 'Cada um funciona uma vez, caso você perca o celular. Eles não serão exibidos novamente.',
    passwordWaits: 'Sua senha será alterada quando você concluir esta etapa.',
    declineHint:
      'O e-mail desta conta nunca foi confirmado. Se você não configurou esta etapa ou a perdeu, pode continuar sem ela. Os outros métodos de acesso da conta serão removidos.',
    decline: 'Continuar sem código',
  },
  temporaryPassword: {
    lead: (email) => `A senha de ${email} é temporária. Escolha a sua própria senha para terminar de entrar.`,
  },
  chooseOrganization: {
    another: 'Escolher outra organização',
  },
  keepAccount: {
    title: 'Esta conta é sua?',
    lead: (email) =>
      `Uma conta foi criada para ${email} com uma senha, e o e-mail nunca foi confirmado. Se foi você, digite essa senha para mantê-la como está.`,
    keep: 'Manter minha conta',
    decline: 'Continuar sem a senha',
    declineHint:
      'Escolha isto se esqueceu a senha ou se não foi você quem a definiu. A senha e os outros métodos de acesso da conta são removidos, e os dispositivos são desconectados.',
  },

  confirmApp: {
    lead: (host, provider) =>
      `${host} receberá o nome e o e-mail da sua conta ${provider}. Continue apenas se você queria entrar nesse site.`,
  },

  leaving: {
    title: (host) => `Continuar para ${host}?`,
    lead: (app) => `Você está saindo de ${app} para um site não verificado. Continue só se confiar nele.`,
  },

  account: {
    title: 'Sua conta',
    back: (app: string): string => `Voltar para ${app}`,
    save: 'Salvar',
    saved: 'Alterações salvas.',
    remove: 'Remover',
    profile: 'Perfil',
    changeName: 'Alterar nome',
    changeEmail: 'Alterar e-mail',
    addEmail: 'Adicionar um e-mail',
    emailHint: 'Passa a valer depois que você confirmar.',
    unverified: 'Seu e-mail ainda não foi confirmado.',
    changePassword: 'Alterar senha',
    setPassword: 'Definir uma senha',
    endsOtherSessions: 'Isso desconecta seus outros dispositivos.',
    providers: 'Contas vinculadas',
    link: (provider: string): string => `Vincular ${provider}`,
    unlink: 'Desvincular',
    passkeys: 'Chaves de acesso',
    passkeysLead: 'Entre com sua digital, seu rosto ou o bloqueio de tela.',
    addPasskey: 'Adicionar chave de acesso',
    twoStepOff: 'Pedir um código de um app autenticador a cada login.',
    twoStepOn: (left: number): string => `Ativada. Códigos de recuperação restantes: ${left}.`,
    setUpTwoStep: 'Configurar a verificação em duas etapas',
    turnOn: 'Ativar',
    turnOff: 'Desativar',
    newCodes: 'Novos códigos de recuperação',
    newCodesWarning: 'Seus códigos de recuperação atuais deixarão de funcionar.',
    sessions: 'Sessões ativas',
    thisDevice: 'Este dispositivo',
    unknownDevice: 'Dispositivo desconhecido',
    offlineAccess: 'Acesso com a sessão encerrada',
    offlineLastUsed: 'Último uso',
    offlineEnds: 'Termina',
    applications: 'Aplicativos autorizados',
    withdraw: 'Remover acesso',
    data: 'Seus dados',
    download: 'Baixar meus dados',
    delete: 'Excluir minha conta',
    deleteConfirm: (email: string): string => `Digite ${email} para confirmar`,
    deleteWarning: 'Não é possível desfazer.',
    deleteMismatch: 'Isso não corresponde ao seu e-mail.',
    deleted: 'Sua conta foi excluída',
    replaceAuthenticator: 'Trocar autenticador',
    replaceLead:
      'Seu autenticador e seus códigos de recuperação atuais deixam de funcionar quando você concluir.',
    signOutOthers: 'Desconectar outros dispositivos',
  },
  consent: {
    title: (client: string, app: string): string => `Permitir que ${client} use sua conta de ${app}?`,
    allow: 'Permitir',
    website: 'Site',
    returnsTo: (host: string): string => `Você seguirá para ${host}.`,
    scopes: {
      openid: 'Saber quem você é',
      profile: 'Ver seu nome, sua foto e sua função',
      email: 'Ver seu e-mail',
      offline_access: 'Manter este acesso enquanto sua sessão durar',
    },
    offline: 'Manter este acesso depois que você sair',
    lastsOffline: (time) =>
      `O acesso continua depois que você sair, por até ${time}. Você pode encerrá-lo na página da sua conta.`,
    comesFrom: (host, app) =>
      `Este aplicativo vem de ${host}. ${app} não verificou o aplicativo nem o nome dele.`,
    selfRegistered: (app) =>
      `Este aplicativo se registrou sozinho. ${app} não verificou o aplicativo nem o nome dele.`,
    lasts: (time) =>
      `O acesso dura enquanto sua sessão estiver ativa, por até ${time} de cada vez. Você pode removê-lo na página da sua conta.`,
  },
  device: {
    title: 'Conectar um dispositivo',
    lead: 'Digite o código exibido no seu dispositivo.',
    wrongCode: 'O código está incorreto ou expirou. Confira seu dispositivo.',
    cancelled: 'O dispositivo não foi conectado.',
    confirmTitle: (client: string): string => `Conectar ${client}?`,
    confirmLead: 'Continue apenas se foi você quem iniciou e se o seu próprio dispositivo exibe este código.',
    doneTitle: 'Seu dispositivo está conectado',
    doneLead: 'Você já pode fechar esta página.',
  },
  mail: {
    codeSubject: (code: string, app: string): string => `${code} é seu código de ${app}`,
    resetSubject: (app: string): string => `Redefina sua senha de ${app}`,
    signInLead: 'Digite este código para entrar ou use o botão.',
    verifyLead: 'Digite este código para confirmar seu e-mail ou use o botão.',
    resetLead: 'Digite este código para escolher uma nova senha ou use o botão.',
    resetLinkLead: 'Um administrador enviou este link para você escolher uma nova senha.',
    expiry: (minutes: number): string =>
      `Vale uma vez, por ${minutes} minutos. Nunca compartilhe. Se você não pediu, ignore este e-mail.`,
    invitationSubject: (app: string): string => `Você tem um convite para ${app}`,
    invitationLead: (organization: string, app: string): string =>
      `Você recebeu um convite para participar de “${organization}” em ${app}.`,
    appInvitationLead: (app: string): string => `Você recebeu um convite para criar uma conta em ${app}.`,
    invitationAction: 'Ver o convite',
    invitationExpiry: (when: string): string =>
      `O link vale uma vez e expira ${when}. Se você não o esperava, ignore este e-mail.`,
    existingSubject: (app: string): string => `Você já tem uma conta em ${app}`,
    existingLead:
      'Alguém tentou se cadastrar com este endereço. Se foi você, basta entrar. Caso contrário, ignore este e-mail.',
    securitySubject: (app: string): string => `Suas configurações de login em ${app} mudaram`,
    securityLead:
      'Houve uma alteração em uma chave de acesso, em uma conta vinculada ou na verificação em duas etapas. Se não foi você, confira sua conta agora.',
    addressSubject: (app: string): string => `Seu e-mail em ${app} foi alterado`,
    addressLead: (email: string): string =>
      `Sua conta agora usa ${email}. Se não foi você, fale com o suporte do app agora.`,
    changedSubject: (app: string): string => `Sua senha de ${app} foi alterada`,
    changedLead:
      'Seus outros dispositivos foram desconectados. Se você não fez essa alteração, redefina sua senha agora.',
  },
  notices: {
    wrong_credentials: 'E-mail ou senha incorretos. Tente novamente.',
    busy: 'Estamos com muitos acessos. Tente novamente em instantes.',
    user_blocked: 'Esta conta está bloqueada. Fale com o suporte do app.',
    signup_closed: 'Este app não está aceitando novos cadastros.',
    method_disabled: 'Essa forma de login está desativada neste app.',
    verification_unavailable:
      'Este app exige um e-mail verificado, mas o servidor não está configurado para enviar e-mails.',
    mail_unavailable: 'O servidor deste app não está configurado para enviar e-mails.',
    domain_not_allowed: 'Este app só aceita e-mails verificados de determinados domínios.',
    link_used: 'Esse código ou link já foi usado. Entre para continuar.',
    link_expired: 'Esse código ou link expirou. Peça um novo.',
    subaddress_blocked: 'Endereços com “+” não podem ser usados neste app.',
    session_ended: 'Essa sessão terminou. Entre novamente.',
    confirm_identity: 'Entre novamente para confirmar que é você.',
    passkey_elsewhere:
      'Sua chave de acesso pertence a outro endereço deste site. Entre por lá ou peça ajuda.',
    passkey_refused: 'Essa chave de acesso não funcionou aqui. Tente novamente ou use outra forma.',
    wrong_code: 'O código está incorreto ou já foi usado.',
    step_expired: 'Esse login expirou ou já foi concluído. Entre novamente.',
    last_way_in: 'Essa é sua única forma de entrar. Adicione outra antes.',
    two_step_required: 'Este app exige a verificação em duas etapas.',
    identity_taken: (provider: string): string => `Essa conta de ${provider} está vinculada a outro usuário.`,
    proof_stale: 'Sua conta mudou durante o login. Tente novamente.',
    provider_unavailable: 'Esse provedor de login não está disponível neste app.',
    provider_cancelled: (provider: string): string =>
      `O login com ${provider} foi cancelado. Você pode tentar novamente.`,
    provider_denied: (provider: string): string =>
      `${provider} não permitiu o login com esta conta. Peça acesso ao administrador ou use outra conta.`,
    provider_failed: (provider: string): string =>
      `Não foi possível concluir o login com ${provider}. Tente novamente.`,
    state_expired: (provider: string): string =>
      `Seu login com ${provider} demorou demais e expirou. Tente novamente.`,
    state_used: (provider: string): string => `Esse login com ${provider} já foi usado. Tente novamente.`,
    mail_quota: 'Este app não pode enviar mais e-mails hoje. Tente amanhã ou entre de outra forma.',
  },
  errors: {
    notFound: { title: 'Página não encontrada', body: 'Não há nada neste endereço.' },
    internal: { title: 'Algo deu errado', body: 'A falha é nossa. Tente novamente em instantes.' },
    unavailable: {
      title: 'Voltamos já',
      body: 'O serviço está temporariamente indisponível. Tente novamente em breve.',
    },
    crossOrigin: {
      title: 'Esse formulário veio de outro site',
      body: 'Para sua segurança, nós o ignoramos. Entre pela página deste site.',
    },
    formExpired: {
      title: 'Essa página expirou',
      body: 'Nada foi alterado. Tente novamente e confira se o navegador aceita cookies.',
    },
    unknownState: {
      title: 'Este login não é mais válido',
      body: 'Ele expirou ou não foi iniciado aqui. Volte ao app e entre novamente.',
    },
    otherBrowser: {
      title: 'Este login começou em outro navegador',
      body: 'Volte ao app e entre novamente neste navegador, com os cookies permitidos.',
    },
    notAMember: {
      title: 'Você não é membro desta organização',
      body: 'Peça um convite a um dos administradores ou continue de outra forma.',
    },
    badLink: {
      title: 'Este link não funciona',
      body: 'Ele expirou ou não foi copiado por inteiro. Volte ao app e peça um novo.',
    },
    rateLimited: (minutes: number): { title: string; body: string } => ({
      title: 'Muitas tentativas',
      body:
        minutes === 1
          ? 'Aguarde um minuto e tente novamente.'
          : `Aguarde ${minutes} minutos e tente novamente.`,
    }),
    badRequest: (detail: string): { title: string; body: string; detail: string } => ({
      title: 'Não foi possível ler a solicitação',
      body: 'Volte e tente novamente.',
      detail,
    }),
    badRedirect: (detail: string): { title: string; body: string; detail: string } => ({
      title: 'Este link de login não funciona',
      body: 'Ele levaria você a um endereço que o app não aprovou. Volte ao app e tente novamente.',
      detail,
    }),
    unknownHost: (host: string): { title: string; body: string } => ({
      title: 'Não há nenhum app aqui',
      body: `Nenhuma instância responde em ${host}. Confira o subdomínio e a configuração CLOWK_URL do servidor.`,
    }),
  },
  playground: {
    title: 'Você entrou',
    lead: 'O Clowk redirecionou para cá com um token, como fará com o seu app.',
    emptyTitle: 'Experimente entrar',
    emptyLead: 'Entre, e esta página mostrará o token que seu app receberia.',
    invalid: 'Esse token não é válido para esta instância.',
    claims: 'Claims verificadas',
    verify: 'Verifique no seu servidor',
    again: 'Entrar novamente',
  },
};
