// The code of every small component. It hands the mount to the page's script, which may load before or after it.
export default function (mount) {
  (window.pvcoreMounts ??= []).push(mount);
  window.pvcoreTakeMounts?.();
}
