import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Store } from '../stores/store';

export interface Question {
  readonly title: string;
  readonly body: ComponentChildren;
  /** The label of the button that agrees. */
  readonly accept: string;
  readonly isDangerous?: boolean;
}

const asking = new Store<(Question & { answer: (form: FormData | undefined) => void }) | undefined>(undefined);

/** Gives the fields of the body, or undefined if the user thinks better of it. */
export function ask(question: Question): Promise<FormData | undefined> {
  return new Promise((answer) => asking.set({ ...question, answer }));
}

export function DialogHost() {
  const question = asking.use();
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), [question]);
  if (!question) return null;
  const finish = (form?: FormData) => {
    dialog.current?.close();
    question.answer(form);
    asking.set(undefined);
  };
  const onSubmit = (event: Event) => {
    event.preventDefault();
    finish(new FormData(event.currentTarget as HTMLFormElement));
  };
  return (
    <dialog ref={dialog} aria-labelledby="question" onCancel={() => finish()}>
      <form onSubmit={onSubmit}>
        <h2 id="question">{question.title}</h2>
        <div class="dialog-body">{question.body}</div>
        <footer>
          <button type="button" class="button" onClick={() => finish()}>
            Cancel
          </button>
          <button class={`button ${question.isDangerous ? 'danger' : 'primary'}`}>{question.accept}</button>
        </footer>
      </form>
    </dialog>
  );
}
