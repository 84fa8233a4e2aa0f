export interface Note {
  name: string;
  text: string;
}

export interface SharedNotes {
  conventions: Note[];
  knowledge: Note[];
  leftOut: string[];
}
