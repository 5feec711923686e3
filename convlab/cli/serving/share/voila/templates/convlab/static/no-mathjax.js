// Voilà always loads MathJax. A page whose formulas are all MathML names this file as MathJax instead,
// and so saves a megabyte of script. These are the parts that Voilà calls.
window.MathJax = { Hub: { Config() {}, Configured() {}, Queue() {}, Register: { StartupHook() {} } } };
