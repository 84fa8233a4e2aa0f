import { memo, type ReactNode } from 'react';
import ReactMarkdown, { type Components } from 'react-markdown';
import gfm from 'remark-gfm';
import { Boundary } from './boundary.js';

/** Beyond these, parsing could hold up the page for seconds. */
const MAX_LENGTH = 100_000;
const DEEPLY_NESTED = /(?:[>[*_+-] ?){200}/;

function Heading({ children }: { children?: ReactNode }) {
  return <p className="pt-1 font-semibold">{children}</p>;
}

/** Only links to the web are kept, so that none can act on this app or run a script. */
function Link({ href = '', children }: { href?: string; children?: ReactNode }) {
  if (!/^https?:\/\//i.test(href)) return <span>{children}</span>;
  return (
    <a href={href} title={href} target="_blank" rel="noopener noreferrer nofollow">
      {children ?? href}
    </a>
  );
}

/** HTML shows as the text that it is. An image becomes a link, since fetching it could carry data out. */
const PARTS: Components = {
  ...{ h1: Heading, h2: Heading, h3: Heading, h4: Heading, h5: Heading, h6: Heading },
  a: Link,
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
        <Boundary key={text} fallback={plain}>
          <ReactMarkdown remarkPlugins={[gfm]} components={PARTS}>
            {text}
          </ReactMarkdown>
        </Boundary>
      )}
    </div>
  );
});
