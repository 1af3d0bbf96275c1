interface Homog {
  uploads: {
    /** By key, the contents in base64 of every large file of the workspace. */
    all(): Record<string, string>;
    /** Likewise, of those that the server has asked for. */
    wanted(): Record<string, string>;
    receive(reply: { workspace?: object; files?: Record<string, string>; missing?: string[] }): Promise<unknown> | null;
  };
}
