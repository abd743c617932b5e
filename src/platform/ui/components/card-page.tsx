import type { ComponentChildren, VNode } from 'preact';
import type { PageContext } from '../page-context.js';
import { Document } from './document.js';
import { ClowkMark } from './icons.js';

interface CardPageProps {
  context: PageContext;
  title: string;
  lead?: ComponentChildren;
  footer?: ComponentChildren;
  wide?: boolean;
  children?: ComponentChildren;
}

/** The usual frame of a hosted page: one centred card under the app's mark. */
export function CardPage({ context, title, lead, footer, wide, children }: CardPageProps): VNode {
  return (
    <Stage context={context} title={title}>
      <main class={wide ? 'card wide' : 'card'}>
        <div class="card-body">
          <header class="card-head">
            <AppMark app={context.app} />
            <h1>{title}</h1>
            {lead && <p>{lead}</p>}
          </header>
          {children}
        </div>
        {footer && <p class="card-foot">{footer}</p>}
      </main>
    </Stage>
  );
}

/** What surrounds a hosted page's card. */
export function Stage({
  context,
  title,
  children,
}: Pick<CardPageProps, 'context' | 'title' | 'children'>): VNode {
  const { t, app } = context;
  return (
    <Document
      style={context.style}
      lang={t.lang}
      title={app && !title.includes(app.name) ? `${title} · ${app.name}` : title}
    >
      <div class="stage">
        {children}
        <footer class="colophon">
          <span>
            {t.common.securedBy} <ClowkMark /> <strong>Clowk</strong>
          </span>
          {app?.termsUrl && <a href={app.termsUrl}>{t.common.terms}</a>}
          {app?.privacyUrl && <a href={app.privacyUrl}>{t.common.privacy}</a>}
          {app?.development && <span class="badge warn">{t.common.development}</span>}
        </footer>
      </div>
    </Document>
  );
}

export function AppMark({ app }: Pick<PageContext, 'app'>): VNode {
  if (app?.logoUrl) return <img class="logo" src={app.logoUrl} alt="" />;
  return (
    <span class="mark" aria-hidden="true">
      {app && app.name !== 'Clowk' ? initialOf(app.name) : <ClowkMark />}
    </span>
  );
}

export function initialOf(name: string): string {
  return (/[\p{L}\p{N}]/u.exec(name)?.[0] ?? '·').toUpperCase();
}
