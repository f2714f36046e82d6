// Puts each language's reference page at the top of the Help menu.

export default async (shared, { kernelSpecs }) => {
  const { IMainMenu } = await shared("@jupyterlab/mainmenu");
  const command = "esokernel:open-reference";

  function activate(app, menus) {
    app.commands.addCommand(command, {
      label: ({ title }) => `${title} Reference`,
      execute({ name }) {
        window.open(new URL(`../../../reference/${name}.html`, import.meta.url));
      },
    });
    const items = kernelSpecs.map(({ name, display_name }) => ({ command, args: { name, title: display_name } }));
    menus.helpMenu.addGroup(items, -1);
  }

  return { id: "esokernel:help-menu", autoStart: true, requires: [IMainMenu], activate };
};
