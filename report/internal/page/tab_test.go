package page_test

import (
	"context"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"mccheck/internal/testenv"
)

// tab is a browser with one page. A script error, a breach of the page's policy or a request fails the test.
type tab struct {
	t   testing.TB
	ctx context.Context
}

func newTab(t testing.TB) *tab {
	t.Helper()
	// chromedp itself turns the sandbox off, and only for root.
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Tool(t, "chromium", "chromium-browser", "google-chrome")),
		chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	ctx, stopClock := context.WithTimeout(context.WithoutCancel(t.Context()), 5*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	var mu sync.Mutex
	var faults []string
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
		stopClock()
		mu.Lock()
		defer mu.Unlock()
		for _, fault := range faults {
			t.Error(fault)
		}
	})
	err := chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			faults = append(faults, "script error: "+e.ExceptionDetails.Exception.Description)
		case *log.EventEntryAdded:
			if e.Entry.Level == log.EntryLevelError {
				faults = append(faults, "browser error: "+e.Entry.Text)
			}
		case *network.EventRequestWillBeSent:
			if !strings.HasSuffix(e.Request.URL, "/report.html") {
				faults = append(faults, "request for "+e.Request.URL)
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	b := &tab{t, ctx}
	b.do(chromedp.EmulateViewport(1400, 900))
	return b
}

func (b *tab) open(html []byte) *tab {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "report.html")
	if err := os.WriteFile(path, html, 0o600); err != nil {
		b.t.Fatal(err)
	}
	b.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()))
	return b
}

func (b *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.t.Fatal(err)
	}
}

func run[T any](b *tab, action chromedp.Action[T]) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, action)
	if err != nil {
		b.t.Fatal(err)
	}
	return value
}

// visible returns the text of the elements that match and are shown.
func (b *tab) visible(selector string) []string {
	b.t.Helper()
	return run(b, chromedp.Evaluate[[]string](
		`[...document.querySelectorAll(`+strconv.Quote(selector)+`)].filter((e) => e.checkVisibility()).map((e) => e.innerText)`))
}

// expect waits until the visible elements that match have all the parts in their text.
func (b *tab) expect(selector string, parts ...string) {
	b.t.Helper()
	for _, part := range parts {
		for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(20 * time.Millisecond) {
			text := strings.Join(b.visible(selector), "\n")
			if strings.Contains(text, part) {
				break
			}
			if time.Now().After(deadline) {
				b.t.Fatalf("%s does not show %q, but:\n%s", selector, part, text)
			}
		}
	}
}

func (b *tab) expectCount(selector string, want int) {
	b.t.Helper()
	if got := b.visible(selector); len(got) != want {
		b.t.Fatalf("%s shows %d times, want %d: %q", selector, len(got), want, got)
	}
}

func (b *tab) expectTrue(expression string) {
	b.t.Helper()
	if !run(b, chromedp.Evaluate[bool](expression)) {
		b.t.Fatalf("not so: %s", expression)
	}
}

// click moves the mouse to the first match that is shown, and clicks there.
func (b *tab) click(selector string) {
	b.t.Helper()
	at := run(b, chromedp.Evaluate[[2]float64](`(() => {
		const e = [...document.querySelectorAll(`+strconv.Quote(selector)+`)].find((e) => e.checkVisibility());
		e.scrollIntoView({ block: "center" });
		const box = e.getClientRects()[0];
		return [box.x + box.width / 2, box.y + box.height / 2];
	})()`))
	b.do(chromedp.MouseClickXY(at[0], at[1]))
}

func (b *tab) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// choose picks the option of a filter that has the label.
func (b *tab) choose(filter, label string) {
	b.t.Helper()
	b.expectTrue(`(() => {
		const select = document.getElementById("filter-` + filter + `");
		select.value = [...select.options].find((o) => o.text === ` + strconv.Quote(label) + `).value;
		return select.dispatchEvent(new Event("change", { bubbles: true }));
	})()`)
}
