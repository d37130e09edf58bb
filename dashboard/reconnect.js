// After a restart or a laptop's sleep the server has forgotten this viewer, and Streamlit waits for
// the next click. A change of page would then lose every setting, so run again from the address now.
function rerunOnReconnection(rerun) {
  const app = document.querySelector("[data-test-connection-state]");
  window.connectionWatch?.disconnect();
  window.connectionWatch = new MutationObserver(() => {
    if (app.dataset.testConnectionState === "CONNECTED") rerun();
  });
  window.connectionWatch.observe(app, { attributeFilter: ["data-test-connection-state"] });
}
