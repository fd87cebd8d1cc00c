// The code of every component. Streamlit sends it with each one, so it only hands over to the page's script.
export default function (mount) {
  window.pvcoreScript ??= import(new URL(mount.data.script, location.href));
  window.pvcoreScript.then((main) => main.draw(mount));
}
