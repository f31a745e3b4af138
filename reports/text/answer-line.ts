/** One line of an answer, which the terminal prints as a row and the page as a card. */
export interface AnswerLine {
  /** Such as "Smallest". */
  topic: string;
  /** The answer itself, such as "vcdiff". */
  lead: string;
  /** Whole sentences. */
  detail: string;
}

/** Leaves out the sentences that are empty, false or undefined. */
export function answerLine(topic: string, lead: string, ...sentences: (string | false | undefined)[]): AnswerLine {
  return { topic, lead, detail: sentences.filter(Boolean).join(" ") };
}

export function answerSentence({ topic, lead, detail }: AnswerLine): string {
  return `${topic}: ${lead}. ${detail}`.trimEnd();
}
