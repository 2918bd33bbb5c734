package page_test

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"mccheck/internal/scenario"
	"mccheck/internal/testenv"
)

var screenshot = flag.Bool("screenshot", false, "remake docs/report.png")

const chosenInView = `(({ top, bottom }) => top >= 0 && bottom <= innerHeight)(document.querySelector(".chosen").getBoundingClientRect())`

func TestStepsAndFindingsLeadToTheirMessage(t *testing.T) {
	failed, frame := wrongSource(t)
	b := newTab(t).open(render(t, report(failed)))
	b.expectCount("#panel", 0)
	for _, link := range []string{".strip .fail", ".finding.error h3 a", ".finding.error h3 a", ".finding.error .places a", ".ladder .remark.error"} {
		b.click(link)
		b.expect("#panel-title", fmt.Sprintf("Frame %d · Transmission Control Ack", frame))
		b.expect("#panel mark", "Source: 2")
		b.expectCount("#panel mark", 1)
		b.expect(".chosen .step.fail", "7")
		b.expectTrue(chosenInView)
		b.click("#panel-close")
		b.expectCount("#panel", 0)
	}
	b.click(".ladder .sip")
	b.expect("#panel-lines", "INVITE sip:", "Call-ID:", "imminentperil-ind")
	b.expectCount("#panel mark", 0)
}

func TestLadderShowsWhatIsMissingStatesAndBursts(t *testing.T) {
	s := scenario.Flow("mcptt/6.1.1.14").Drop("180 INVITE")
	b := newTab(t).open(render(t, report(judge(t, "no-180.pcapng", s.Bytes(), "mcptt/6.1.1.14"))))
	b.click(".finding.error h3 a")
	b.expect(".chosen.absent.up", "Missing: 180")
	b.expectCount(".chosen .step.fail", 1)
	b.expect(".absent ~ .sip.up", "200 (INVITE)")

	b.open(render(t, report(threeCalls(t))))
	b.expect("th.lane", "Floor")
	b.expect(".control td.active", "has permission")
	b.expect(".rtp.up:has(.active)", "RTP audio", "50 packets")
	b.expect(".rtp.up:has(.idle):has(.remark.error)", "100 packets")
}

func TestFilters(t *testing.T) {
	b := newTab(t).open(render(t, report(threeCalls(t))))
	b.expectCount(".ladder", 3)
	b.choose("severity", "Errors")
	b.expectCount(".ladder", 2)
	b.expectCount(".finding:not(.error)", 0)
	b.choose("ue", "10.0.0.7")
	b.expectCount(".ladder", 1)
	b.expect(".ladder summary", "Call 2")
	b.expectCount(".places li", 1)
	b.expect("#filter-status", "10.0.0.7, Errors", "1 of 3 ladders")
	b.expectTrue(`document.getElementById("filter-call").length === 3`) // All, and its two calls
	b.choose("call", "Call 1 of 10.0.0.7")
	b.expectCount(".ladder, .finding", 0)
	b.choose("severity", "All")
	b.expect(".ladder summary", "Call 1")
	b.click("#filter-clear")
	b.expectCount(".ladder", 3)
	b.expectCount("#filter-status", 0)
}

func TestKeyboard(t *testing.T) {
	b := newTab(t).open(render(t, report(threeCalls(t))))
	for _, step := range []struct{ keys, selector, text string }{
		{"j", "#panel-title", "INVITE"},
		{kb.ArrowDown, "#panel-title", "100 (INVITE)"},
		{"jjk", "#panel-title", "200 (INVITE)"},
		{kb.Tab + kb.Enter, "#panel-title", "· ACK"},
		{"f" + kb.Tab + kb.Tab + kb.ArrowDown, "#filter-status", "Errors"},
		{kb.Tab + "n", ".ladder:has(.chosen .error) summary", "Call 2"},
		{"n", ".ladder:has(.chosen .error) summary", "Call 3"},
		{"p", ".ladder:has(.chosen .error) summary", "Call 2"},
		{"m", "#panel:focus", "RTP audio"},
		{kb.Escape, ".chosen :focus", "RTP audio"},
	} {
		b.press(step.keys)
		b.expect(step.selector, step.text)
	}
	b.expectCount("#panel", 0)
}

func TestCapturedMarkupStaysText(t *testing.T) {
	const markup = `</script><img src=x.png onerror="document.title='run'"><script>document.title='run'</script><!--`
	s := scenario.Flow(videoTest)
	s.Get("INVITE").SetHeader("Subject", markup).SetHeader("Resource-Priority", markup).SetURI("sip:<img/src=y.png>@mc.example")
	b := newTab(t).open(render(t, report(judge(t, markup+".pcap", s.Bytes(), videoTest))))
	b.click(".ladder .sip a")
	b.expect("#panel-lines", "Subject: "+markup)
	b.expect("h1", markup)
	b.expect(".finding", "<img")
	b.expectTrue(`document.images.length === 0 && document.scripts.length === 2 && document.title !== "run"`)
}

func TestReadableWithoutScripts(t *testing.T) {
	failed, _ := wrongSource(t)
	b := newTab(t)
	if _, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true}); err != nil {
		t.Fatal(err)
	}
	b.open(render(t, report(failed)))
	b.expectCount("#filters", 0)
	b.expect("#verdict", "FAIL")
	b.expect(".purposes", "Purpose 1", "pass", "Purpose 2", "fail")
	b.expect(".ladder tr", "INVITE", "Transmission Granted")
	b.expect(".finding mark", "Source: 2")
}

func TestAuditLeadsToEachTrace(t *testing.T) {
	b := newTab(t).open(render(t, audit(t)))
	b.expect(".banner", "4 traces", "2 fail, 1 pass, 1 refused", "1 contradicted")
	b.expectCount("#summary tbody tr", 4)
	b.expect("#claims tr:has(.contradicted)", "wrong-source.pcapng", "step 7 fails")
	b.expectCount(".run", 0)
	b.choose("ue", "10.0.0.8 in field.pcapng")
	b.expectCount(".ladder", 1)
	b.click("#summary tr:has(.fail) a") // The filter hides this run, and gives way.
	b.expect(".run:has(:focus) > summary", "fail", videoTest)
	b.click(".strip .fail")
	b.expect("#panel mark", "Source: 2")
}

func TestPrintAndNarrowWindow(t *testing.T) {
	b := newTab(t).open(render(t, audit(t)))
	b.expectTrue(`dispatchEvent(new Event("beforeprint"))`)
	b.expectCount(".steps table", 2)
	b.do(chromedp.EmulateViewport(400, 800))
	b.expectTrue(`document.documentElement.scrollWidth <= innerWidth`)
	b.expectTrue(`dispatchEvent(new Event("afterprint"))`)
	b.expectCount(".steps table", 0)
	if pdf := run(b, chromedp.PrintToPDF()); bytes.Count(pdf, []byte("/Type /Page\n")) < 4 {
		t.Error("the printed audit has too few pages to hold its traces")
	}
}

func TestTwoThousandCalls(t *testing.T) {
	b := newTab(t)
	b.open(render(t, report(manyCalls(t, 2000))))
	b.expectCount(".ladder", 50)
	b.expect(".ladder[open]:first-of-type summary", "Call 2000", "1 error")
	b.click(".ladders + .more")
	b.expectCount(".ladder", 200)
	b.expectTrue(`(location.hash = document.querySelector(".ladder:last-of-type .control").id) !== ""`)
	b.expect(".ladder:has(.chosen) summary", "Call 1999")
	b.expectTrue(chosenInView)
	b.choose("severity", "Errors")
	b.expectCount(".ladder", 1)
}

// TestScreenshot also remakes the README's picture: go test ./report/internal/page -run Screenshot -screenshot
func TestScreenshot(t *testing.T) {
	const name = "mcvideo-6.1.1.10-fail.pcapng"
	capture, err := os.ReadFile(filepath.Join(testenv.Root(t), "testdata", "pcaps", name))
	if err != nil {
		t.Fatal(err)
	}
	b := newTab(t).open(render(t, report(judge(t, name, capture, videoTest))))
	b.do(chromedp.EmulateViewport(1500, 1130))
	b.click(".strip .fail")
	b.expect("#panel mark", "Source")
	b.expectTrue(chosenInView)
	b.expectTrue(`(scrollTo(0, 0), scrollY === 0)`)
	if *screenshot {
		if err := os.WriteFile(filepath.Join(testenv.Root(t), "docs", "report.png"), run(b, chromedp.CaptureScreenshot()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// BenchmarkOpen measures from the request for the file of 2,000 calls to its first picture.
func BenchmarkOpen(b *testing.B) {
	browser, html := newTab(b), render(b, report(manyCalls(b, 2000)))
	for b.Loop() {
		run(browser.open(html), chromedp.CaptureScreenshot())
	}
}
