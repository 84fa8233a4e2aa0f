import { memo, type ReactNode } from 'react';
import ReactMarkdown, { type Components } from 'react-markdown';
import gfm from 'remark-gfm';
import { ErrorBoundary } from './error-boundary.js';

/** Beyond these limits, parsing could block the page for seconds. */
const MAX_LENGTH = 100_000;
const DEEPLY_NESTED = /(?:[>[*_+-] ?){200}/;

function Heading({ children }: { children?: ReactNode }) {
  return <p className="pt-1 font-semibold">{children}</p>;
}

/** Only http and https links are kept, so that no link can act on this app or run a script. */
function Link({ href = '', children }: { href?: string; children?: ReactNode }) {
  if (!/^https?:\/\//i.test(href)) return <span>{children}</span>;
  return (
    <a href={href} title={href} target="_blank" rel="noopener noreferrer nofollow">
      {children ?? href}
    </a>
  );
}

/** A table that is too wide scrolls, so that its words need not break. */
function Table({ children }: { children?: ReactNode }) {
  return (
    <div tabIndex={0} className="overflow-x-auto">
      <table className="wrap-normal">{children}</table>
    </div>
  );
}

/** HTML is shown as plain text. An image becomes a link, because fetching the image could leak data. */
const COMPONENTS: Components = {
  ...{ h1: Heading, h2: Heading, h3: Heading, h4: Heading, h5: Heading, h6: Heading },
  a: Link,
  table: Table,
  img: ({ src, alt }) => <Link href={src}>{alt === '' ? src : alt}</Link>,
  input: ({ checked }) => (checked ? '☑' : '☐'),
};

export const Markdown = memo(function Markdown({ text }: { text: string }) {
  const plain = () => <p className="whitespace-pre-wrap">{text}</p>;
  return (
    <div className="prose">
      {text.length > MAX_LENGTH || DEEPLY_NESTED.test(text) ? (
        plain()
      ) : (
        <ErrorBoundary key={text} fallback={plain}>
          <ReactMarkdown remarkPlugins={[gfm]} components={COMPONENTS}>
            {text}
          </ReactMarkdown>
        </ErrorBoundary>
      )}
    </div>
  );
});
