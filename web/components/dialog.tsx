import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Observable } from '../stores/observable';

export interface DialogOptions {
  readonly title: string;
  readonly body: ComponentChildren;
  /** The label of the button that agrees. */
  readonly accept: string;
  readonly isDangerous?: boolean;
}

const openDialog = new Observable<(DialogOptions & { answer: (form: FormData | undefined) => void }) | undefined>(
  undefined,
);

/** Resolves to the form fields in the body, or to undefined if the user cancels. */
export function showDialog(question: DialogOptions): Promise<FormData | undefined> {
  return new Promise((answer) => openDialog.set({ ...question, answer }));
}

export function DialogHost() {
  const question = openDialog.use();
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), [question]);
  if (!question) return null;
  const finish = (form?: FormData) => {
    dialog.current?.close();
    question.answer(form);
    openDialog.set(undefined);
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
