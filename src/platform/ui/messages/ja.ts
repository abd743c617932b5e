import type { Messages } from './index.js';

/** Japanese, in the polite style. Model-written. */
export const ja: Messages = {
  lang: 'ja',
  common: {
    continue: '続ける',
    cancel: 'キャンセル',
    or: 'または',
    optional: '任意',
    show: '表示',
    hide: '非表示',
    terms: '利用規約',
    privacy: 'プライバシー',
    securedBy: '認証基盤：',
    development: '開発用インスタンス',
    backToSignIn: 'ログインに戻る',
    tryAgain: 'もう一度試す',
    home: 'ホームページへ',
    reference: '参照番号',
    forDevelopers: 'このアプリの開発者向け情報',
    continueWith: (provider: string): string => `${provider}で続ける`,
  },
  copying: {
    copy: 'コピー',
    copyNamed: (what: string): string => `${what}をコピー`,
    copied: 'コピーしました',
    selected: '選択しました',
  },
  fields: {
    email: 'メールアドレス',
    password: 'パスワード',
    newPassword: '新しいパスワード',
    code: 'コード',
    name: '名前',
    passwordHint: (min: number): string => `${min}文字以上。`,
    passwordNeeds: (kinds: string): string => `${kinds}を含めてください。`,
    passwordKinds: {
      uppercase: '大文字',
      lowercase: '小文字',
      number: '数字',
      symbol: '記号',
    },
  },
  fieldErrors: {
    emailMissing: 'メールアドレスを入力してください。',
    emailInvalid: 'name@example.com の形式で入力してください。',
    emailTaken: 'このアドレスのアカウントはすでに存在します。ログインしてください。',
    nameTooLong: (max: number): string => `${max}文字以内で入力してください。`,
    passwordMissing: 'パスワードを入力してください。',
    passwordTooShort: (min: number): string => `${min}文字以上で入力してください。`,
    passwordTooLong: (max: number): string => `パスワードが長すぎます。上限は${max}バイトです。`,
    codeInvalid: 'メールに記載された6桁の数字を入力してください。',
    codeWrong: 'コードが正しくありません。メールを確認して、もう一度お試しください。',
    codeLocked: 'コードの誤りが多すぎます。メール内のリンクを開いてください。',
    passwordNotChosen: 'このアカウントに設定されたパスワードと異なります。',
    passwordUnchanged: '仮のパスワードとは別のパスワードを設定してください。',
    passwordCommon: 'よく使われているパスワードです。推測されにくいものにしてください。',
    passwordObvious: 'メールアドレスやアプリ名はパスワードに使えません。',
  },
  signIn: {
    title: (app: string): string => `${app}にログイン`,
    lead: '続けるにはログインしてください。',
    noAccount: 'アカウントをお持ちでない方は',
    link: 'ログイン',
    forgot: 'お忘れですか？',
    emailCode: 'メールでコードを受け取る',
    continueAs: (name: string): string => `${name}として続ける`,
    anotherAccount: '別のアカウントを使う',
    passkey: 'パスキーでログイン',
    passkeyFailed: 'パスキーは使用されませんでした。もう一度お試しください。',
    noMethods: 'このアプリにはログイン方法がまだ設定されていません。',
  },
  signUp: {
    title: 'アカウントを作成',
    lead: (app: string): string => `ようこそ。登録して${app}をご利用ください。`,
    withoutPassword: '空欄にすると、メールで届くコードでログインできます。',
    linkExpired: 'リンクの有効期限が切れています。もう一度登録すると、新しいリンクをお送りします。',
    haveAccount: 'アカウントをお持ちの方は',
    link: '新規登録',
  },
  signedIn: {
    title: 'ログインしました',
    lead: 'アプリに戻って続けてください。ログインを求められた場合は、もう一度ログインを選んでください。',
    passwordChanged: 'パスワードを変更しました。',
    addressConfirmed: 'メールアドレスを確認しました。',
  },
  returning: {
    title: (app: string): string => `${app}に戻ります`,
    lead: '画面が切り替わらない場合は、下のボタンを押してください。',
  },
  signOut: {
    title: (app: string): string => `${app}からログアウトしますか？`,
    submit: 'ログアウト',
    done: 'ログアウトしました',
  },
  forgot: {
    title: 'パスワードの再設定',
    lead: 'メールアドレスを入力すると、コードとリンクをお送りします。',
    submit: 'メールを送信',
    leavesWorkspaces:
      'メールアドレスが未確認の場合、再設定するとワークスペースから外れます。オーナーまたはサーバーの運用者が再度追加できます。',
  },
  challenge: {
    title: 'メールをご確認ください',
    sent: (email: string): string =>
      `${email} にメールを送信しました。コードを入力するか、リンクを開いてください。`,
    sentIfKnown: (email: string): string =>
      `${email} のアカウントがある場合は、メールを送信しました。コードを入力するか、リンクを開いてください。`,
    resend: 'メールを再送信',
    resent: 'メールを再送信しました。',
    verifyTitle: 'メールアドレスを確認',
    resetTitle: '新しいパスワードを設定',
    continueAs: (email: string): string => `${email} として続けます。`,
    confirmPassword: (email: string): string =>
      `このブラウザで ${email} を確認するには、パスワードを入力してください。心当たりがない場合は、このページを閉じてください。`,
    useFirstBrowser:
      '操作を始めたブラウザで、メールのコードを入力してください。心当たりがない場合は、このページを閉じてください。',
    savePassword: '保存してログイン',
  },
  twoStep: {
    title: '2段階認証',
    lead: '認証アプリのコードを入力してください。',
    recoveryHint: 'スマートフォンを紛失した場合は、リカバリーコードを入力してください。',
    requiredLead: 'このアプリでは2段階認証が必須です。設定して続けてください。',
    passkeyLead: 'パスキーを使ってログインを完了してください。',
    passkeyNeedsScript: 'パスキーにはJavaScriptが必要です。このページで有効にしてください。',
    scan: '認証アプリでスキャンし、表示されたコードを入力してください。',
    qrCode: '認証アプリ用のQRコード',
    orType: 'または、このキーを入力：',
    openApp: 'このデバイスのアプリで開く',
    codesTitle: 'リカバリーコードを保存',
    codesLead: 'スマートフォンの紛失時に、それぞれ1回だけ使えます。再表示はできません。',
    passwordWaits: 'このステップを完了すると、パスワードが変更されます。',
    declineHint:
      'このアカウントのメールアドレスは未確認です。このステップを設定していない場合や使えなくなった場合は、省略して続行できます。その場合、その他のログイン方法は削除されます。',
    decline: 'コードなしで続行',
  },
  temporaryPassword: {
    lead: (email) =>
      `${email} のパスワードは仮のものです。ログインを完了するには、新しいパスワードを設定してください。`,
  },
  chooseOrganization: {
    another: '別の組織を選ぶ',
  },
  keepAccount: {
    title: 'これはあなたのアカウントですか？',
    lead: (email) =>
      `${email} でパスワード付きのアカウントが作成されていますが、メールアドレスは未確認です。ご自身で作成した場合は、そのパスワードを入力するとそのまま使えます。`,
    keep: 'アカウントをそのまま使う',
    decline: 'パスワードなしで続行',
    declineHint:
      'パスワードを忘れた場合や、ご自身で設定していない場合はこちらを選んでください。パスワードとその他のログイン方法は削除され、すべてのデバイスからログアウトされます。',
  },

  confirmApp: {
    lead: (host, provider) =>
      `${host} に ${provider} アカウントの名前とメールアドレスが提供されます。このサイトにログインする場合のみ続行してください。`,
  },

  leaving: {
    title: (host) => `${host} に移動しますか？`,
    lead: (app) => `${app} を離れ、確認されていないサイトに移動します。信頼できる場合のみ続行してください。`,
  },

  account: {
    title: 'アカウント',
    back: (app: string): string => `${app}に戻る`,
    save: '保存',
    saved: '保存しました。',
    remove: '削除',
    profile: 'プロフィール',
    changeName: '名前を変更',
    changeEmail: 'メールアドレスを変更',
    addEmail: 'メールアドレスを追加',
    emailHint: '確認が完了すると反映されます。',
    unverified: 'メールアドレスが未確認です。',
    changePassword: 'パスワードを変更',
    setPassword: 'パスワードを設定',
    endsOtherSessions: '他のデバイスからはログアウトされます。',
    providers: '連携アカウント',
    link: (provider: string): string => `${provider}と連携`,
    unlink: '連携を解除',
    passkeys: 'パスキー',
    passkeysLead: '指紋認証、顔認証、画面ロックでログインできます。',
    addPasskey: 'パスキーを追加',
    twoStepOff: 'ログインのたびに認証アプリのコードを求めます。',
    twoStepOn: (left: number): string => `有効です。リカバリーコードは残り${left}個です。`,
    setUpTwoStep: '2段階認証を設定',
    turnOn: '有効にする',
    turnOff: '無効にする',
    newCodes: 'リカバリーコードを再発行',
    newCodesWarning: '現在のリカバリーコードは使えなくなります。',
    sessions: 'ログイン中のデバイス',
    thisDevice: 'このデバイス',
    unknownDevice: '不明なデバイス',
    offlineAccess: 'ログアウト中のアクセス',
    offlineLastUsed: '最終使用',
    offlineEnds: '終了',
    applications: '許可したアプリ',
    withdraw: 'アクセス権を削除',
    data: 'データ',
    download: 'データをダウンロード',
    delete: 'アカウントを削除',
    deleteConfirm: (email: string): string => `確認のため ${email} と入力してください`,
    deleteWarning: 'この操作は取り消せません。',
    deleteMismatch: 'メールアドレスが一致しません。',
    deleted: 'アカウントを削除しました',
    replaceAuthenticator: '認証アプリを変更',
    replaceLead: '完了すると、現在の認証アプリとリカバリーコードは使えなくなります。',
    signOutOthers: '他のデバイスからログアウト',
  },
  consent: {
    title: (client: string, app: string): string => `${client}に${app}アカウントの使用を許可しますか？`,
    allow: '許可',
    website: 'ウェブサイト',
    returnsTo: (host: string): string => `${host} に移動します。`,
    scopes: {
      openid: 'あなたが誰であるかの確認',
      profile: '名前、写真、ロールの参照',
      email: 'メールアドレスの参照',
      offline_access: 'ログイン中のアクセスの維持',
    },
    offline: 'ログアウト後もこのアクセスを維持',
    lastsOffline: (time) => `アクセスはログアウト後も最長 ${time}続きます。アカウントページで終了できます。`,
    comesFrom: (host, app) =>
      `このアプリケーションの提供元は ${host} です。${app} はその内容も名前も確認していません。`,
    selfRegistered: (app) =>
      `このアプリケーションは自己登録されたものです。${app} はその内容も名前も確認していません。`,
    lasts: (time) =>
      `アクセスはログイン中のみ有効で、1 回につき最長 ${time}です。アカウントページで削除できます。`,
  },
  device: {
    title: 'デバイスを接続',
    lead: 'デバイスに表示されているコードを入力してください。',
    wrongCode: 'コードが正しくないか、有効期限が切れています。デバイスをご確認ください。',
    cancelled: 'デバイスは接続されませんでした。',
    confirmTitle: (client: string): string => `${client}を接続しますか？`,
    confirmLead: 'ご自身で操作を始め、ご自身のデバイスにこのコードが表示されている場合のみ続けてください。',
    doneTitle: 'デバイスを接続しました',
    doneLead: 'このページは閉じてかまいません。',
  },
  mail: {
    codeSubject: (code: string, app: string): string => `${code} が${app}のコードです`,
    resetSubject: (app: string): string => `${app}のパスワードの再設定`,
    signInLead: 'このコードを入力するか、ボタンを押してログインしてください。',
    verifyLead: 'このコードを入力するか、ボタンを押してメールアドレスを確認してください。',
    resetLead: 'このコードを入力するか、ボタンを押して新しいパスワードを設定してください。',
    resetLinkLead: '管理者から、新しいパスワードを設定するためのリンクが届いています。',
    expiry: (minutes: number): string =>
      `${minutes}分間、1回だけ有効です。誰にも教えないでください。心当たりがない場合は、このメールを無視してください。`,
    invitationSubject: (app: string): string => `${app}への招待`,
    invitationLead: (organization: string, app: string): string =>
      `${app}の「${organization}」に招待されました。`,
    appInvitationLead: (app: string): string => `${app}のアカウント作成に招待されました。`,
    invitationAction: '招待を確認する',
    invitationExpiry: (when: string): string =>
      `リンクは1回だけ有効で、${when}に期限が切れます。心当たりがない場合は、このメールを無視してください。`,
    existingSubject: (app: string): string => `${app}のアカウントはすでに登録されています`,
    existingLead:
      'このアドレスで新規登録が試みられました。ご本人の場合はログインしてください。心当たりがない場合は、このメールを無視してください。',
    securitySubject: (app: string): string => `${app}のログイン設定が変更されました`,
    securityLead:
      'パスキー、連携アカウント、または2段階認証が変更されました。心当たりがない場合は、すぐにアカウントをご確認ください。',
    addressSubject: (app: string): string => `${app}のメールアドレスが変更されました`,
    addressLead: (email: string): string =>
      `アカウントのメールアドレスが ${email} に変更されました。心当たりがない場合は、すぐにアプリのサポートにご連絡ください。`,
    changedSubject: (app: string): string => `${app}のパスワードが変更されました`,
    changedLead:
      '他のデバイスからはログアウトされました。心当たりがない場合は、すぐにパスワードを再設定してください。',
  },
  notices: {
    wrong_credentials: 'メールアドレスまたはパスワードが正しくありません。もう一度お試しください。',
    busy: 'ただいま混み合っています。しばらくしてからお試しください。',
    user_blocked: 'このアカウントは停止されています。アプリのサポートにお問い合わせください。',
    signup_closed: 'このアプリは新規登録を受け付けていません。',
    method_disabled: 'このアプリでは、そのログイン方法は無効になっています。',
    verification_unavailable:
      'このアプリではメールアドレスの確認が必要ですが、サーバーにメール送信が設定されていません。',
    mail_unavailable: 'このアプリのサーバーにはメール送信が設定されていません。',
    domain_not_allowed: 'このアプリでは、特定のドメインの確認済みアドレスのみ使用できます。',
    link_used: 'このコードまたはリンクは使用済みです。続けるにはログインしてください。',
    link_expired: 'このコードまたはリンクは有効期限が切れています。再発行してください。',
    subaddress_blocked: '「+」を含むアドレスは、このアプリでは使用できません。',
    session_ended: 'セッションが終了しました。もう一度ログインしてください。',
    confirm_identity: '本人確認のため、もう一度ログインしてください。',
    passkey_elsewhere:
      'パスキーはこのサイトの別のアドレスで登録されています。そちらからログインするか、サポートにお問い合わせください。',
    passkey_refused: 'このパスキーは使用できませんでした。もう一度試すか、別の方法をご利用ください。',
    wrong_code: 'コードが正しくないか、すでに使用されています。',
    step_expired: 'このログインは期限切れか、すでに完了しています。もう一度ログインしてください。',
    last_way_in: 'これが唯一のログイン方法です。先に別の方法を追加してください。',
    two_step_required: 'このアプリでは2段階認証が必須です。',
    identity_taken: (provider: string): string =>
      `その${provider}アカウントは別のユーザーと連携されています。`,
    proof_stale: 'ログイン中にアカウントが変更されました。もう一度お試しください。',
    provider_unavailable: 'このアプリでは、そのログインプロバイダーは利用できません。',
    provider_cancelled: (provider: string): string =>
      `${provider}でのログインがキャンセルされました。もう一度お試しください。`,
    provider_denied: (provider: string): string =>
      `${provider}はこのアカウントでのログインを許可しませんでした。管理者にアクセス権を依頼するか、別のアカウントをお使いください。`,
    provider_failed: (provider: string): string =>
      `${provider}でのログインを完了できませんでした。もう一度お試しください。`,
    state_expired: (provider: string): string =>
      `${provider}でのログインが時間切れになりました。もう一度お試しください。`,
    state_used: (provider: string): string =>
      `この${provider}でのログインは使用済みです。もう一度お試しください。`,
    mail_quota:
      'このアプリは本日これ以上メールを送信できません。明日もう一度お試しいただくか、別の方法でログインしてください。',
  },
  errors: {
    notFound: { title: 'ページが見つかりません', body: 'このアドレスにページはありません。' },
    internal: { title: '問題が発生しました', body: 'サーバー側の問題です。しばらくしてからお試しください。' },
    unavailable: {
      title: 'まもなく再開します',
      body: 'サービスを一時的に利用できません。しばらくしてからお試しください。',
    },
    crossOrigin: {
      title: '別のサイトから送信されたフォームです',
      body: '安全のため、処理しませんでした。このサイトのページからログインしてください。',
    },
    formExpired: {
      title: 'ページの有効期限が切れています',
      body: '変更は行われていません。ブラウザでCookieが有効なことを確認して、もう一度お試しください。',
    },
    unknownState: {
      title: 'このログインは無効になりました',
      body: '期限切れか、ここで開始されたものではありません。アプリに戻って、もう一度ログインしてください。',
    },
    otherBrowser: {
      title: 'このログインは別のブラウザで開始されました',
      body: 'Cookieを許可したうえでアプリに戻り、このブラウザでもう一度ログインしてください。',
    },
    notAMember: {
      title: 'この組織のメンバーではありません',
      body: '組織の管理者に招待を依頼するか、別の方法で続行してください。',
    },
    badLink: {
      title: 'このリンクは使用できません',
      body: '期限切れか、一部しかコピーされていません。アプリに戻って再発行してください。',
    },
    rateLimited: (minutes: number): { title: string; body: string } => ({
      title: '試行回数が多すぎます',
      body: minutes === 1 ? '1分後にもう一度お試しください。' : `${minutes}分後にもう一度お試しください。`,
    }),
    badRequest: (detail: string): { title: string; body: string; detail: string } => ({
      title: 'リクエストを読み取れませんでした',
      body: '前のページに戻って、もう一度お試しください。',
      detail,
    }),
    badRedirect: (detail: string): { title: string; body: string; detail: string } => ({
      title: 'このログインリンクは使用できません',
      body: 'アプリが許可していないアドレスに移動するリンクです。アプリに戻って、もう一度お試しください。',
      detail,
    }),
    unknownHost: (host: string): { title: string; body: string } => ({
      title: 'ここにアプリはありません',
      body: `${host} で応答するインスタンスはありません。サブドメインとサーバーの CLOWK_URL 設定をご確認ください。`,
    }),
  },
  playground: {
    title: 'ログインしました',
    lead: 'Clowkがトークン付きでここにリダイレクトしました。実際のアプリにも同じように渡されます。',
    emptyTitle: 'ログインを試す',
    emptyLead: 'ログインすると、アプリが受け取るトークンがこのページに表示されます。',
    invalid: 'このトークンはこのインスタンスでは無効です。',
    claims: '検証済みのクレーム',
    verify: 'サーバーで検証する',
    again: 'もう一度ログイン',
  },
};
