// Tells a visitor who opens their own copy of a published file that the site has a newer one.

export default async (shared) => {
  const { Notification, showErrorMessage } = await shared("@jupyterlab/apputils");
  const { IDocumentWidgetOpener } = await shared("@jupyterlab/docmanager");
  const { IDefaultDrive } = await shared("@jupyterlab/services");
  const seen = new WeakSet(); // a second view of a document shares its context

  function offer(app, drive, published) {
    async function openBeside() {
      const { path } = await drive.saveBeside(published);
      await drive.markAsSeen(published);
      await app.commands.execute("docmanager:open", { path });
    }
    const actions = [
      { label: "Open it beside mine", displayType: "accent", callback: () => openBeside().catch(complain) },
      { label: "Ignore", callback: () => drive.markAsSeen(published) },
    ];
    Notification.info(`The site has a newer version of ${published.name}. Yours is kept.`, { autoClose: false, actions });
  }
  const complain = (error) => showErrorMessage("The newer version could not be opened", error);

  return {
    id: "esokernel:newer-version",
    autoStart: true,
    requires: [IDocumentWidgetOpener, IDefaultDrive],
    activate(app, opener, drive) {
      opener.opened.connect(async (_, { context }) => {
        if (seen.has(context)) return;
        seen.add(context);
        await Promise.all([context.ready, app.restored]);
        const published = await drive.newerVersion(context.path).catch(() => null); // as with no connection
        if (published) offer(app, drive, published);
      });
    },
  };
};
