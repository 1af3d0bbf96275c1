/** What was typed in a box. Refused text has a message, and the name of the place that shows it. */
interface BoxText {
  text: string;
  message?: string;
  near?: string;
}

interface Homog {
  boxes: {
    forget(id: string): void;
    hold(box: HTMLInputElement, near: string): void;
    refusedTexts(): string[];
    restate(): void;
    show(standing: Record<string, BoxText>): void;
    text(id: string): string | undefined;
  };
}
