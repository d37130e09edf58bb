export default function ({ data, parentElement, setTriggerValue }) {
  rerunOnReconnection(() => setTriggerValue("reconnected", true));
  const button = parentElement.querySelector("button");
  const field = parentElement.querySelector("input");
  // Only the browser knows the address that a proxy gave the page.
  field.value = `${location.origin}${location.pathname}?${data}`;

  button.onclick = async () => {
    field.hidden = false;
    field.select();
    let copied;
    try {
      await navigator.clipboard.writeText(field.value);
      copied = true;
    } catch {
      // Browsers withhold the clipboard over plain http, but still copy a selection.
      copied = document.execCommand("copy");
    }
    button.textContent = copied ? "Link copied" : "Press Ctrl+C to copy";
  };
}
