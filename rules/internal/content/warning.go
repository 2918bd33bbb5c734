package content

import (
	"strconv"
	"strings"

	"mccheck/decode/sip"
)

const userDeclined = 110

// warningMeanings says what each number of clause 4.4 means for the user, and where to look.
var warningMeanings = map[int]string{
	102: "the user is affiliated to too many groups at once",
	103: "the user is already in as many group calls as the user profile allows",
	104: "no controlling function took charge of the call",
	106: "the user may not join this chat group; check the group document",
	107: "the user profile does not allow private calls",
	108: "the user profile does not allow chat group calls",
	109: "the user profile does not allow prearranged group calls",
	110: "the called user declined",
	111: "the call went ahead without some required members",
	112: "required members of the group did not answer in time",
	115: "the group is disabled",
	116: "the user is not a member of the group; check the group document",
	117: "the group is a prearranged one, but the request is for another type",
	118: "the group is a chat group, but the request is for another type",
	119: "the user may not start a call in this group; check the group document",
	120: "the user is not affiliated to the group; check the affiliation before the call",
	121: "the user may not join this group call; check the group document",
	122: "the call has as many participants as the group allows",
	123: "the group call was already going on",
	124: "the user already has as many private calls as are allowed",
	125: "the user profile does not allow private calls with automatic answer",
	126: "the user profile does not allow private calls with manual answer",
	127: "the called user may not receive private calls",
	136: "the MIKEY-SAKKE key message could not be authenticated; check both users' keys",
	139: "the XML signature did not verify; check the client-server key",
	140: "the encrypted XML could not be opened; check the client-server key",
	141: "the server does not know the user; check the service authorisation",
	143: "the user profile does not allow forcing an automatic answer",
	144: "the user may not call this particular user",
	145: "the server could not tell whom to call; check the resource list",
	148: "the group is now part of a temporary group",
	149: "an INFO request with more detail will follow",
	150: "the request combines indicators that exclude each other, such as emergency and imminent peril",
	153: "the user may call none of the users in the first-to-answer list",
	154: "the user profile does not allow ambient listening",
	156: "the user profile does not allow first-to-answer calls",
	159: "the called user does not take calls from this user",
	167: "the group is only a preconfigured template and takes no calls",
}

// warning is a Warning header's value.
type warning struct {
	// number is 0 if the warning is not a mission critical one.
	number int
	text   string
	// misplaced says that the number stands where the code 399 should.
	misplaced bool
}

// warningOf returns the first mission critical warning of a response, or else the first of any kind.
func warningOf(m *sip.Message) warning {
	var first warning
	for i, v := range m.Headers.Values("Warning") {
		w := parseWarning(v.Text)
		if w.number != 0 {
			return w
		}
		if i == 0 {
			first = w
		}
	}
	return first
}

func parseWarning(value string) warning {
	code, rest, _ := strings.Cut(value, " ")
	if _, text, found := strings.Cut(rest, `"`); found {
		rest = strings.TrimSuffix(text, `"`)
	}
	w := warning{text: strings.TrimSpace(rest)}
	lead, _, _ := strings.Cut(w.text, " ")
	if w.number = warningNumber(lead); w.number == 0 {
		w.number = warningNumber(code)
		w.misplaced = w.number != 0
	}
	return w
}

// warningNumber returns 0 unless text is in the range of clause 4.4; the codes of RFC 3261 start at 300.
func warningNumber(text string) int {
	if n, err := strconv.Atoi(text); err == nil && len(text) == 3 && n >= 100 && n < 300 {
		return n
	}
	return 0
}

// explanation continues a sentence; it is empty if the number is not known.
func (w warning) explanation() string {
	if meaning := warningMeanings[w.number]; meaning != "" {
		return ": " + meaning + " (warning " + strconv.Itoa(w.number) + ")"
	}
	return ""
}
