package replay

import (
	"fmt"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/internal/moment"
	"mccheck/rules/result"
)

// ssrcs holds the SSRCs that the server gave for the UE's RTP; 0 is none.
type ssrcs struct{ audio, video, either uint32 }

// grant is the latest grant.
type grant struct {
	ssrcs
	frame trace.Frame
}

func ssrcsOf(p sip.Params) ssrcs {
	return ssrcs{number(p, "mc_audio_ssrc"), number(p, "mc_video_ssrc"), number(p, "mc_ssrc")}
}

// grantSSRCs reads a grant. Up to Release 16 it has one SSRC; later that field is for the audio.
func grantSSRCs(it *item, fromSDP ssrcs) ssrcs {
	first, _ := it.Control.Number(control.SSRC)
	if video, ok := it.Control.Number(control.VideoSSRC); ok {
		return ssrcs{audio: first, video: video}
	}
	if first == 0 {
		return ssrcs{}
	}
	return ssrcs{either: first, video: fromSDP.video}
}

func (r *replayer) checkSSRC(b *trace.Burst) {
	g := r.media.grant
	want := g.either
	switch {
	case b.Packets <= maxKeepAlive, b.SSRC == g.either, b.Media == "" && (b.SSRC == g.audio || b.SSRC == g.video):
		return
	case b.Media != "audio" && g.video != 0:
		want = g.video
	case b.Media != "video" && g.audio != 0:
		want = g.audio
	case r.usedForOtherMedia(want, b.Media):
		// One SSRC cannot tell two streams apart, so it binds only one of them.
		return
	}
	if want == 0 || want == b.SSRC {
		return
	}
	if last := r.media.mislabelled; last.IsZero() || b.Start.Sub(last) >= pause {
		f := r.report(mediaSSRC, result.UE, b.First, "The UE's RTP does not have the SSRC that the grant gave")
		f.Related, f.Expected, f.Actual = []trace.Frame{g.frame}, fmt.Sprintf("0x%08x", want), fmt.Sprintf("0x%08x", b.SSRC)
	}
	r.media.mislabelled = moment.Later(r.media.mislabelled, b.End)
}

func (r *replayer) usedForOtherMedia(ssrc uint32, media string) bool {
	if ssrc == 0 || r.call.Service != trace.MCVideo {
		return false
	}
	if r.media.mediaOf == nil {
		r.media.mediaOf = map[uint32]string{}
		for _, b := range r.call.Bursts {
			if b.From == trace.FromUE {
				r.media.mediaOf[b.SSRC] = b.Media
			}
		}
	}
	other, used := r.media.mediaOf[ssrc]
	return used && (other != media || media == "")
}
