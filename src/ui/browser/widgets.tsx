import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';

/** A row of buttons, of which one is down. */
export function Choice<Key extends string>(props: {
  name: string;
  titles: Partial<Record<Key, string>>;
  value: Key;
  onPick: (key: Key) => void;
}): JSX.Element {
  return (
    <div class="buttons" role="group" aria-label={props.name}>
      {(Object.keys(props.titles) as Key[]).map((key) => (
        <button key={key} aria-pressed={key === props.value} onClick={() => props.onPick(key)}>
          {props.titles[key]}
        </button>
      ))}
    </div>
  );
}

/** A line of text that counts when the user presses Enter or leaves it. News do not overwrite what is being typed. */
export function Field(props: {
  label: string;
  value: string;
  placeholder?: string;
  onCommit: (text: string) => void;
}): JSX.Element {
  const [typed, setTyped] = useState<string>();
  return (
    <input
      aria-label={props.label}
      value={typed ?? props.value}
      placeholder={props.placeholder}
      spellcheck={false}
      autocapitalize="off"
      onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      onChange={({ currentTarget }) => {
        props.onCommit(currentTarget.value);
        setTyped(undefined);
      }}
    />
  );
}

export function Panel({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <section aria-label={title}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

/** Rondo's own messages, in which an indented line is a formula, a step of a path or a piece of a mission. */
export function Callout({ kind, text }: { kind: 'note' | 'warning' | 'failure'; text: string }): JSX.Element {
  const lines = text.split('\n').map((line) => (line.startsWith(' ') ? <code>{line}</code> : `${line}\n`));
  return <p class={`callout ${kind}`}>{lines}</p>;
}
