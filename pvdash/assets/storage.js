// Keeps the company's details in this browser. The page is told what was found once, and of any failure.

const KEY = "pvcore.company";

export default function ({ data, setTriggerValue }) {
  try {
    if (data.save !== null && data.save !== window.pvcoreSaved) { // so that an idle tab overwrites no newer one
      window.pvcoreSaved = data.save;
      localStorage.setItem(KEY, data.save);
    }
    if (data.load) setTriggerValue("found", { text: localStorage.getItem(KEY) });
  } catch {
    setTriggerValue("found", { blocked: true });
  }
}
