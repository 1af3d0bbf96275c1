// What the scripts of assets/serverless/ share. homog_app/serverless/builder.py writes the settings.

interface PythonAnswer {
  value: any;
  /** The absent library that the call wanted, if any. */
  needs: string | null;
}

interface PythonCall {
  output: string;
  values: unknown[];
  resolve(answer: PythonAnswer | null): void;
}

interface HomogSite {
  /** The site's path, with no final slash, and the text that stands for it in the recorded files. */
  root: string;
  rootMark: string;
  /** The address of the folder that holds the files named below. */
  files: string;
  shell: string;
  callbacks: string;
  /** The file of each page's layout, and the module of its Python, by the page's path. */
  layouts: Record<string, string>;
  modules: Record<string, string>;
  /** A file answers each call for this output whose request holds what is given. */
  answers: { output: string; given: Record<string, unknown>; file: string }[];
  /** The outputs of the background callbacks. */
  jobs: string[];
  packageBytes: number;
  status: {
    progress(share: number, stage: string): void;
    ready(): void;
    failed(text: string): void;
    /** Says what the callback with this output could not do, or takes that back. */
    want(output: string, text: string | null): void;
    newPage(): void;
  };
}

interface Window {
  homogSite: HomogSite;
  DashRenderer: new () => unknown;
}
