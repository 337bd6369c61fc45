//go:build browser

package ranking

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// A tab is one of Chromium, which takes the DevTools protocol on a pair of pipes.
type tab struct {
	t        *testing.T
	commands *os.File
	answers  *bufio.Reader
	session  string
	serial   int
	seen     string // the events so far
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newTab(t *testing.T) *tab {
	args := strings.Fields(`--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
		--disable-component-update --disable-sync --no-proxy-server --remote-debugging-pipe`)
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // or it will not start
	}
	cmd := exec.Command("chromium", append(args, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--user-data-dir="+t.TempDir())...)
	theirCommands, commands, err := os.Pipe()
	must(t, err)
	answers, theirAnswers, err := os.Pipe()
	must(t, err)
	cmd.ExtraFiles, cmd.Stderr = []*os.File{theirCommands, theirAnswers}, new(strings.Builder) // so Wait waits for its children too
	must(t, cmd.Start())
	must(t, theirCommands.Close())
	must(t, theirAnswers.Close())
	t.Cleanup(func() {
		must(t, commands.Close()) // which ends it
		_ = cmd.Wait()
		must(t, answers.Close())
	})
	b := &tab{t: t, commands: commands, answers: bufio.NewReader(answers)}
	target := b.call("Target.createTarget", `{"url": "about:blank"}`).TargetID
	b.session = b.call("Target.attachToTarget", `{"targetId": %q, "flatten": true}`, target).SessionID
	b.call("Page.enable", "{}")
	return b
}

type answer struct {
	TargetID, SessionID string
	Result              struct{ Value json.RawMessage }
	ExceptionDetails    json.RawMessage
}

// read returns the next message, and notes it if it is an event.
func (b *tab) read() (id int, result answer) {
	b.t.Helper()
	text, err := b.answers.ReadBytes(0)
	must(b.t, err)
	var message struct {
		ID     int
		Method string
		Result answer
		Error  json.RawMessage
	}
	must(b.t, json.Unmarshal(text[:len(text)-1], &message))
	if b.seen += message.Method; message.Error != nil || message.Result.ExceptionDetails != nil {
		b.t.Fatalf("%s", text)
	}
	return message.ID, message.Result
}

func (b *tab) call(method, parameters string, values ...any) answer {
	b.t.Helper()
	b.serial++
	session := ""
	if b.session != "" {
		session = fmt.Sprintf(`"sessionId": %q, `, b.session)
	}
	_, err := fmt.Fprintf(b.commands, "{%s\"id\": %d, \"method\": %q, \"params\": %s}\x00", session, b.serial, method, fmt.Sprintf(parameters, values...))
	must(b.t, err)
	for {
		if id, result := b.read(); id == b.serial {
			return result
		}
	}
}

func (b *tab) open(url string, width int) {
	b.t.Helper()
	b.call("Emulation.setDeviceMetricsOverride", `{"width": %d, "height": 700, "deviceScaleFactor": 1, "mobile": false}`, width)
	b.seen = ""
	for b.call("Page.navigate", `{"url": %q}`, url); !strings.Contains(b.seen, "Page.loadEventFired"); {
		b.read()
	}
}

// prelude has helpers for the expressions of eval.
const prelude = `
const all = s => [...document.querySelectorAll(s)], one = s => document.querySelector(s), box = e => e.getBoundingClientRect();
const names = () => all('#locks tbody tr:not([hidden]) code').map(e => e.textContent).join(' ');
const until = test => new Promise(resolve => {
	const look = () => test() && resolve(true);
	new MutationObserver(look).observe(document.body, {subtree: true, childList: true, characterData: true, attributes: true});
	look();
});
`

// expect checks that an expression, or the promise that it gives, is want in JSON.
func (b *tab) expect(expression, want string) {
	b.t.Helper()
	text, err := json.Marshal("{" + prelude + expression + "}")
	must(b.t, err)
	if got := b.call("Runtime.evaluate", `{"expression": %s, "awaitPromise": true, "returnByValue": true}`, text).Result.Value; string(got) != want {
		b.t.Errorf("%s is %s, want %s", expression, got, want)
	}
}

// click uses the mouse, on the element that an expression gives.
func (b *tab) click(element string) {
	b.t.Helper()
	text, err := json.Marshal("{" + prelude + "const r = box(" + element + `); ({x: r.x + r.width/2, y: r.y + r.height/2})}`)
	must(b.t, err)
	at := b.call("Runtime.evaluate", `{"expression": %s, "returnByValue": true}`, text).Result.Value
	for _, event := range []string{"mousePressed", "mouseReleased"} {
		b.call("Input.dispatchMouseEvent", `{"type": %q, "button": "left", "clickCount": 1, %s`, event, at[1:])
	}
}
