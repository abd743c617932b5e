import type { Messages } from './index.js';

/** Spanish, addressing the reader as “tú”. Model-written. */
export const es: Messages = {
  lang: 'es',
  common: {
    continue: 'Continuar',
    cancel: 'Cancelar',
    or: 'o',
    optional: 'Opcional',
    show: 'Mostrar',
    hide: 'Ocultar',
    terms: 'Términos',
    privacy: 'Privacidad',
    securedBy: 'Protegido por',
    development: 'Instancia de desarrollo',
    backToSignIn: 'Volver al inicio de sesión',
    tryAgain: 'Reintentar',
    home: 'Ir a la página de inicio',
    reference: 'Referencia',
    forDevelopers: 'Para quien desarrolla esta app',
    continueWith: (provider: string): string => `Continuar con ${provider}`,
  },
  copying: {
    copy: 'Copiar',
    copyNamed: (what: string): string => `Copiar: ${what}`,
    copied: 'Copiado',
    selected: 'Seleccionado',
  },
  fields: {
    email: 'Correo electrónico',
    password: 'Contraseña',
    newPassword: 'Nueva contraseña',
    code: 'Código',
    name: 'Nombre',
    passwordHint: (min: number): string => `Al menos ${min} caracteres.`,
    passwordNeeds: (kinds: string): string => `Incluye ${kinds}.`,
    passwordKinds: {
      uppercase: 'una letra mayúscula',
      lowercase: 'una letra minúscula',
      number: 'un número',
      symbol: 'un símbolo',
    },
  },
  fieldErrors: {
    emailMissing: 'Escribe tu correo electrónico.',
    emailInvalid: 'Escribe una dirección como nombre@example.com.',
    emailTaken: 'Ya existe una cuenta con esta dirección. Inicia sesión.',
    nameTooLong: (max: number): string => `Usa como máximo ${max} caracteres.`,
    passwordMissing: 'Escribe tu contraseña.',
    passwordTooShort: (min: number): string => `Usa al menos ${min} caracteres.`,
    passwordTooLong: (max: number): string =>
      `Esa contraseña es demasiado larga. El límite es de ${max} bytes.`,
    codeInvalid: 'Escribe los 6 dígitos del correo.',
    codeWrong: 'El código no es correcto. Revisa el correo e inténtalo de nuevo.',
    codeLocked: 'Demasiados códigos incorrectos. Abre el enlace del correo.',
    passwordNotChosen: 'Esa no es la contraseña elegida para esta cuenta.',
    passwordUnchanged: 'Elige una contraseña distinta de la temporal.',
    passwordCommon: 'Esa contraseña es muy común. Elige una más difícil de adivinar.',
    passwordObvious: 'No uses tu correo ni el nombre de la aplicación como contraseña.',
  },
  signIn: {
    title: (app: string): string => `Inicia sesión en ${app}`,
    lead: 'Hola de nuevo. Inicia sesión para continuar.',
    noAccount: '¿No tienes una cuenta?',
    link: 'Iniciar sesión',
    forgot: '¿La olvidaste?',
    emailCode: 'Recibir un código por correo',
    continueAs: (name: string): string => `Continuar como ${name}`,
    anotherAccount: 'Usar otra cuenta',
    passkey: 'Usar una llave de acceso',
    passkeyFailed: 'No se usó ninguna llave de acceso. Puedes intentarlo de nuevo.',
    noMethods: 'Esta app aún no tiene ningún método de inicio de sesión.',
  },
  signUp: {
    title: 'Crea tu cuenta',
    lead: (app: string): string => `Te damos la bienvenida. Regístrate para continuar en ${app}.`,
    withoutPassword: 'Déjala vacía para iniciar sesión con códigos por correo.',
    linkExpired: 'Ese enlace ha caducado. Regístrate de nuevo y te enviaremos otro.',
    haveAccount: '¿Ya tienes una cuenta?',
    link: 'Regístrate',
  },
  signedIn: {
    title: 'Has iniciado sesión',
    lead: 'Vuelve a la aplicación para continuar. Si te pide iniciar sesión, elige esa opción una vez más.',
    passwordChanged: 'Tu contraseña se ha cambiado.',
    addressConfirmed: 'Tu dirección está confirmada.',
  },
  returning: {
    title: (app: string): string => `Volviendo a ${app}`,
    lead: 'Si no ocurre nada, elige Continuar.',
  },
  signOut: {
    title: (app: string): string => `¿Cerrar sesión en ${app}?`,
    submit: 'Cerrar sesión',
    done: 'Has cerrado sesión',
  },
  forgot: {
    title: 'Restablece tu contraseña',
    lead: 'Escribe tu dirección y te enviaremos un código y un enlace.',
    submit: 'Enviar correo',
    leavesWorkspaces:
      'Si nunca confirmaste tu dirección, al restablecerla saldrás de tus espacios de trabajo. Un propietario o el operador del servidor puede volver a añadirte.',
  },
  challenge: {
    title: 'Revisa tu correo',
    sent: (email: string): string =>
      `Enviamos un correo a ${email}. Escribe aquí el código o abre el enlace.`,
    sentIfKnown: (email: string): string =>
      `Si ${email} tiene una cuenta, le enviamos un correo. Escribe aquí el código o abre el enlace.`,
    resend: 'Enviar otro correo',
    resent: 'Enviamos otro correo.',
    verifyTitle: 'Confirmar tu dirección',
    resetTitle: 'Elige una nueva contraseña',
    continueAs: (email: string): string => `Continúa como ${email}.`,
    confirmPassword: (email: string): string =>
      `Para confirmar ${email} en este navegador, escribe tu contraseña. Si no lo iniciaste tú, cierra esta página.`,
    useFirstBrowser:
      'Escribe el código del correo en el navegador donde empezaste. Si no lo iniciaste tú, cierra esta página.',
    savePassword: 'Guardar e iniciar sesión',
  },
  twoStep: {
    title: 'Verificación en dos pasos',
    lead: 'Escribe el código de tu app de autenticación.',
    recoveryHint: '¿Perdiste tu teléfono? Escribe un código de recuperación.',
    requiredLead: 'Esta app exige un segundo paso. Configúralo para continuar.',
    passkeyLead: 'Usa tu llave de acceso para terminar de iniciar sesión.',
    passkeyNeedsScript: 'Las llaves de acceso necesitan JavaScript. Actívalo en esta página.',
    scan: 'Escanéalo con una app de autenticación y escribe el código que muestre.',
    qrCode: 'Código QR para una app de autenticación',
    orType: 'O escribe esta clave:',
    openApp: 'Abrir en una app de este dispositivo',
    codesTitle: 'Guarda tus códigos de recuperación',
    codesLead: 'Cada uno sirve una vez, por si pierdes tu teléfono. No se volverán a mostrar.',
    passwordWaits: 'Tu contraseña cambiará cuando completes este paso.',
    declineHint:
      'La dirección de esta cuenta nunca se confirmó. Si no configuraste este paso o lo perdiste, puedes continuar sin él. Se eliminarán los demás métodos de acceso de la cuenta.',
    decline: 'Continuar sin código',
  },
  temporaryPassword: {
    lead: (email) =>
      `La contraseña de ${email} es temporal. Elige una propia para terminar de iniciar sesión.`,
  },
  chooseOrganization: {
    another: 'Elegir otra organización',
  },
  keepAccount: {
    title: '¿Es tuya esta cuenta?',
    lead: (email) =>
      `Se creó una cuenta para ${email} con una contraseña, y la dirección nunca se confirmó. Si la creaste tú, escribe esa contraseña para conservarla tal como está.`,
    keep: 'Conservar mi cuenta',
    decline: 'Continuar sin la contraseña',
    declineHint:
      'Elige esto si olvidaste la contraseña o no la elegiste tú. Se eliminan la contraseña y los demás métodos de acceso de la cuenta, y se cierra la sesión en sus dispositivos.',
  },

  confirmApp: {
    lead: (host, provider) =>
      `${host} recibirá el nombre y la dirección de correo de tu cuenta de ${provider}. Continúa solo si querías iniciar sesión allí.`,
  },

  leaving: {
    title: (host) => `¿Continuar a ${host}?`,
    lead: (app) => `Vas a salir de ${app} hacia un sitio sin comprobar. Continúa solo si confías en él.`,
  },

  account: {
    title: 'Tu cuenta',
    back: (app: string): string => `Volver a ${app}`,
    save: 'Guardar',
    saved: 'Cambios guardados.',
    remove: 'Quitar',
    profile: 'Perfil',
    changeName: 'Cambiar nombre',
    changeEmail: 'Cambiar correo electrónico',
    addEmail: 'Añadir un correo electrónico',
    emailHint: 'Se aplicará cuando lo confirmes.',
    unverified: 'Tu dirección aún no está confirmada.',
    changePassword: 'Cambiar contraseña',
    setPassword: 'Crear una contraseña',
    endsOtherSessions: 'Se cerrará la sesión en tus otros dispositivos.',
    providers: 'Cuentas vinculadas',
    link: (provider: string): string => `Vincular ${provider}`,
    unlink: 'Desvincular',
    passkeys: 'Llaves de acceso',
    passkeysLead: 'Inicia sesión con tu huella, tu rostro o el bloqueo de pantalla.',
    addPasskey: 'Añadir una llave de acceso',
    twoStepOff: 'Pedir un código de una app de autenticación en cada inicio de sesión.',
    twoStepOn: (left: number): string => `Activada. Códigos de recuperación restantes: ${left}.`,
    setUpTwoStep: 'Configurar la verificación en dos pasos',
    turnOn: 'Activar',
    turnOff: 'Desactivar',
    newCodes: 'Nuevos códigos de recuperación',
    newCodesWarning: 'Tus códigos de recuperación actuales dejarán de funcionar.',
    sessions: 'Sesiones activas',
    thisDevice: 'Este dispositivo',
    unknownDevice: 'Dispositivo desconocido',
    offlineAccess: 'Acceso con la sesión cerrada',
    offlineLastUsed: 'Último uso',
    offlineEnds: 'Termina',
    applications: 'Aplicaciones autorizadas',
    withdraw: 'Quitar acceso',
    data: 'Tus datos',
    download: 'Descargar mis datos',
    delete: 'Eliminar mi cuenta',
    deleteConfirm: (email: string): string => `Escribe ${email} para confirmar`,
    deleteWarning: 'Esto no se puede deshacer.',
    deleteMismatch: 'No coincide con tu dirección.',
    deleted: 'Tu cuenta se ha eliminado',
    replaceAuthenticator: 'Cambiar de autenticador',
    replaceLead:
      'Tu autenticador y tus códigos de recuperación actuales dejarán de funcionar cuando termines.',
    signOutOthers: 'Cerrar las demás sesiones',
  },
  consent: {
    title: (client: string, app: string): string => `¿Permitir que ${client} use tu cuenta de ${app}?`,
    allow: 'Permitir',
    website: 'Sitio web',
    returnsTo: (host: string): string => `Te llevaremos a ${host}.`,
    scopes: {
      openid: 'Saber quién eres',
      profile: 'Ver tu nombre, tu foto y tu rol',
      email: 'Ver tu correo electrónico',
      offline_access: 'Mantener este acceso mientras dure tu sesión',
    },
    offline: 'Mantener este acceso después de que cierres sesión',
    lastsOffline: (time) =>
      `El acceso continúa después de que cierres sesión, hasta ${time}. Puedes quitarlo en la página de tu cuenta.`,
    comesFrom: (host, app) =>
      `Esta aplicación procede de ${host}. ${app} no ha comprobado ni la aplicación ni su nombre.`,
    selfRegistered: (app) =>
      `Esta aplicación se registró por su cuenta. ${app} no ha comprobado ni la aplicación ni su nombre.`,
    lasts: (time) =>
      `El acceso dura mientras tengas la sesión iniciada, hasta ${time} cada vez. Puedes quitarlo en la página de tu cuenta.`,
  },
  device: {
    title: 'Conectar un dispositivo',
    lead: 'Escribe el código que muestra tu dispositivo.',
    wrongCode: 'El código no es correcto o ha caducado. Revisa tu dispositivo.',
    cancelled: 'El dispositivo no se conectó.',
    confirmTitle: (client: string): string => `¿Conectar ${client}?`,
    confirmLead: 'Continúa solo si lo iniciaste tú y tu propio dispositivo muestra este código.',
    doneTitle: 'Tu dispositivo está conectado',
    doneLead: 'Ya puedes cerrar esta página.',
  },
  mail: {
    codeSubject: (code: string, app: string): string => `${code} es tu código de ${app}`,
    resetSubject: (app: string): string => `Restablece tu contraseña de ${app}`,
    signInLead: 'Escribe este código para iniciar sesión o usa el botón.',
    verifyLead: 'Escribe este código para confirmar tu dirección o usa el botón.',
    resetLead: 'Escribe este código para elegir una nueva contraseña o usa el botón.',
    resetLinkLead: 'Un administrador te envió este enlace para que elijas una nueva contraseña.',
    expiry: (minutes: number): string =>
      `Sirve una vez, durante ${minutes} minutos. No lo compartas nunca. Si no lo pediste, ignora este correo.`,
    invitationSubject: (app: string): string => `Tienes una invitación a ${app}`,
    invitationLead: (organization: string, app: string): string =>
      `Te han invitado a unirte a «${organization}» en ${app}.`,
    appInvitationLead: (app: string): string => `Te han invitado a crear una cuenta en ${app}.`,
    invitationAction: 'Ver la invitación',
    invitationExpiry: (when: string): string =>
      `El enlace sirve una vez y caduca ${when}. Si no lo esperabas, ignora este correo.`,
    existingSubject: (app: string): string => `Ya tienes una cuenta en ${app}`,
    existingLead:
      'Alguien intentó registrarse con esta dirección. Si fuiste tú, inicia sesión. Si no, ignora este correo.',
    securitySubject: (app: string): string => `Tus ajustes de inicio de sesión en ${app} han cambiado`,
    securityLead:
      'Se modificó una llave de acceso, una cuenta vinculada o la verificación en dos pasos. Si no fuiste tú, revisa tu cuenta ahora.',
    addressSubject: (app: string): string => `Tu correo electrónico de ${app} ha cambiado`,
    addressLead: (email: string): string =>
      `Tu cuenta ahora usa ${email}. Si no fuiste tú, contacta ahora con el soporte de la app.`,
    changedSubject: (app: string): string => `Tu contraseña de ${app} ha cambiado`,
    changedLead:
      'Se cerró la sesión en tus otros dispositivos. Si no hiciste este cambio, restablece tu contraseña ahora.',
  },
  notices: {
    wrong_credentials: 'El correo y la contraseña no coinciden. Inténtalo de nuevo.',
    busy: 'Hay mucha demanda ahora mismo. Inténtalo en un momento.',
    user_blocked: 'Esta cuenta está bloqueada. Contacta con el soporte de la app.',
    signup_closed: 'Esta app no acepta nuevos registros.',
    method_disabled: 'Ese método de inicio de sesión está desactivado en esta app.',
    verification_unavailable:
      'Esta app exige un correo verificado, pero su servidor no está configurado para enviar correos.',
    mail_unavailable: 'El servidor de esta app no está configurado para enviar correos.',
    domain_not_allowed: 'Esta app solo acepta direcciones verificadas de ciertos dominios.',
    link_used: 'Ese código o enlace ya se usó. Inicia sesión para continuar.',
    link_expired: 'Ese código o enlace ha caducado. Pide uno nuevo.',
    subaddress_blocked: 'Esta app no admite direcciones con «+».',
    session_ended: 'Esa sesión ha terminado. Inicia sesión de nuevo.',
    confirm_identity: 'Inicia sesión de nuevo para confirmar que eres tú.',
    passkey_elsewhere:
      'Tu llave de acceso pertenece a otra dirección de este sitio. Inicia sesión allí o pide ayuda.',
    passkey_refused: 'Esa llave de acceso no funcionó aquí. Inténtalo de nuevo o usa otro método.',
    wrong_code: 'El código no es correcto o ya se usó.',
    step_expired: 'Ese inicio de sesión ha caducado o ya se completó. Inicia sesión de nuevo.',
    last_way_in: 'Es tu único método para iniciar sesión. Añade otro primero.',
    two_step_required: 'Esta app exige la verificación en dos pasos.',
    identity_taken: (provider: string): string => `Esa cuenta de ${provider} está vinculada a otro usuario.`,
    proof_stale: 'Tu cuenta cambió mientras iniciabas sesión. Inténtalo de nuevo.',
    provider_unavailable: 'Ese proveedor de inicio de sesión no está disponible en esta app.',
    provider_cancelled: (provider: string): string =>
      `Se canceló el inicio de sesión con ${provider}. Puedes intentarlo de nuevo.`,
    provider_denied: (provider: string): string =>
      `${provider} no permitió iniciar sesión con esta cuenta. Pide acceso a su administrador o usa otra cuenta.`,
    provider_failed: (provider: string): string =>
      `No pudimos completar el inicio de sesión con ${provider}. Inténtalo de nuevo.`,
    state_expired: (provider: string): string =>
      `Tu inicio de sesión con ${provider} tardó demasiado y caducó. Inténtalo de nuevo.`,
    state_used: (provider: string): string =>
      `Ese inicio de sesión con ${provider} ya se usó. Inténtalo de nuevo.`,
    mail_quota: 'Esta app no puede enviar más correos hoy. Inténtalo mañana o inicia sesión de otra forma.',
  },
  errors: {
    notFound: { title: 'Página no encontrada', body: 'No hay nada en esta dirección.' },
    internal: { title: 'Algo salió mal', body: 'El fallo es nuestro. Inténtalo en un momento.' },
    unavailable: {
      title: 'Volvemos enseguida',
      body: 'El servicio no está disponible por el momento. Inténtalo en breve.',
    },
    crossOrigin: {
      title: 'Ese formulario vino de otro sitio',
      body: 'Por tu seguridad, lo ignoramos. Inicia sesión desde la página de este sitio.',
    },
    formExpired: {
      title: 'Esa página había caducado',
      body: 'No se cambió nada. Inténtalo de nuevo y comprueba que tu navegador acepte cookies.',
    },
    unknownState: {
      title: 'Este inicio de sesión ya no es válido',
      body: 'Ha caducado o no empezó aquí. Vuelve a la app e inicia sesión de nuevo.',
    },
    otherBrowser: {
      title: 'Este inicio de sesión empezó en otro navegador',
      body: 'Vuelve a la app e inicia sesión de nuevo en este navegador, con las cookies permitidas.',
    },
    notAMember: {
      title: 'No eres miembro de esta organización',
      body: 'Pide una invitación a uno de sus administradores o continúa de otra forma.',
    },
    badLink: {
      title: 'Este enlace no funciona',
      body: 'Ha caducado o no se copió completo. Vuelve a la app y pide uno nuevo.',
    },
    rateLimited: (minutes: number): { title: string; body: string } => ({
      title: 'Demasiados intentos',
      body:
        minutes === 1
          ? 'Espera un minuto e inténtalo de nuevo.'
          : `Espera ${minutes} minutos e inténtalo de nuevo.`,
    }),
    badRequest: (detail: string): { title: string; body: string; detail: string } => ({
      title: 'No pudimos leer la solicitud',
      body: 'Vuelve atrás e inténtalo de nuevo.',
      detail,
    }),
    badRedirect: (detail: string): { title: string; body: string; detail: string } => ({
      title: 'Este enlace de inicio de sesión no funciona',
      body: 'Te llevaría a una dirección que la app no ha aprobado. Vuelve a la app e inténtalo de nuevo.',
      detail,
    }),
    unknownHost: (host: string): { title: string; body: string } => ({
      title: 'Aquí no hay ninguna app',
      body: `Ninguna instancia responde en ${host}. Revisa el subdominio y el ajuste CLOWK_URL del servidor.`,
    }),
  },
  playground: {
    title: 'Has iniciado sesión',
    lead: 'Clowk redirigió aquí con un token, igual que hará con tu app.',
    emptyTitle: 'Prueba a iniciar sesión',
    emptyLead: 'Inicia sesión y esta página mostrará el token que recibiría tu app.',
    invalid: 'Ese token no es válido para esta instancia.',
    claims: 'Claims verificados',
    verify: 'Verifícalo desde tu servidor',
    again: 'Iniciar sesión de nuevo',
  },
};
