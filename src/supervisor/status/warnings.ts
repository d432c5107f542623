const LIFETIME_SECONDS = 10;

/** Warnings about passing events. The newest on each subject is shown for a while. */
export class Warnings {
  private readonly bySubject = new Map<string, { text: string; until: number }>();

  constructor(private readonly now: () => number) {}

  add(subject: string, text: string): void {
    this.bySubject.set(subject, { text, until: this.now() + LIFETIME_SECONDS });
  }

  drop(subject: string): void {
    this.bySubject.delete(subject);
  }

  current(): string[] {
    const now = this.now();
    return [...this.bySubject.values()].filter(({ until }) => until > now).map(({ text }) => text);
  }
}
