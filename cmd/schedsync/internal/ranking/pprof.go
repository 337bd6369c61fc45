package ranking

import (
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
)

// The numbers of the fields in pprof's profile.proto, by message.
const (
	profileSampleType, profileSample, profileMapping, profileLocation = 1, 2, 3, 4
	profileFunction, profileString, profileDefaultType                = 5, 6, 14

	typeName, typeUnit                           = 1, 2
	sampleLocation, sampleValue, sampleLabel     = 1, 2, 3
	labelKey, labelString                        = 1, 2
	anyID                                        = 1
	mappingFunctions, mappingFiles, mappingLines = 7, 8, 9
	locationMapping, locationLine                = 2, 4
	lineFunction, lineNumber                     = 1, 2
	functionName, functionFile                   = 2, 4
)

var sampleTypes = [][2]string{
	{"acquisitions", "count"}, {"contentions", "count"}, {"holding", "nanoseconds"}, {"caused", "nanoseconds"}, {"waiting", "nanoseconds"},
}

// WritePprof writes a profile for go tool pprof. A sample's stack starts at the real caller.
func (r *Ranking) WritePprof(w io.Writer) error {
	p := profile{strings: map[string]uint64{}, functions: map[[2]string]uint64{}, locations: map[locknames.Frame]uint64{}}
	p.text("") // must be the first
	for _, t := range sampleTypes {
		p.add(profileSampleType, message{}.number(typeName, p.text(t[0])).number(typeUnit, p.text(t[1])))
	}
	// This says that there is no binary to look for.
	p.add(profileMapping, message{}.number(anyID, 1).number(mappingFunctions, 1).number(mappingFiles, 1).number(mappingLines, 1))
	for _, row := range r.rows {
		for _, e := range row.entries() {
			p.add(profileSample, p.sample(row, e))
		}
	}
	waiting := p.text("waiting")
	zipped, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
	_, err := zipped.Write(p.out.number(profileDefaultType, waiting))
	return errors.Join(err, zipped.Close())
}

// A profile adds each string, function and location to its output when that is first used.
type profile struct {
	out       message
	strings   map[string]uint64
	functions map[[2]string]uint64
	locations map[locknames.Frame]uint64
}

func (p *profile) add(field int, m message) { p.out = p.out.bytes(field, m) }

func (p *profile) sample(r *row, e *entry) (m message) {
	for _, f := range e.Stack.Frames[min(e.caller, len(e.Stack.Frames)):] {
		if !f.Generated() {
			m = m.number(sampleLocation, p.location(f))
		}
	}
	for _, value := range []uint64{e.Acquisitions, e.Contended, uint64(e.held), uint64(e.caused), uint64(e.waited)} {
		m = m.number(sampleValue, value)
	}
	m = m.bytes(sampleLabel, p.label("lock", r.lock.Name))
	if e.Benchmark != nil {
		m = m.bytes(sampleLabel, p.label("benchmark", e.Benchmark.Name))
	}
	return m
}

func (p *profile) label(key, value string) message {
	return message{}.number(labelKey, p.text(key)).number(labelString, p.text(value))
}

func (p *profile) text(s string) uint64 {
	if _, ok := p.strings[s]; !ok {
		p.strings[s] = uint64(len(p.strings))
		p.add(profileString, message(s))
	}
	return p.strings[s]
}

func (p *profile) location(f locknames.Frame) uint64 {
	f.PC = 0
	if p.locations[f] == 0 {
		p.locations[f] = uint64(len(p.locations) + 1)
		line := message{}.number(lineFunction, p.function(f)).number(lineNumber, uint64(f.Line))
		p.add(profileLocation, message{}.number(anyID, p.locations[f]).number(locationMapping, 1).bytes(locationLine, line))
	}
	return p.locations[f]
}

func (p *profile) function(f locknames.Frame) uint64 {
	key := [2]string{f.Function, f.File}
	if p.functions[key] == 0 {
		p.functions[key] = uint64(len(p.functions) + 1)
		p.add(profileFunction, message{}.number(anyID, p.functions[key]).number(functionName, p.text(f.Function)).number(functionFile, p.text(f.File)))
	}
	return p.functions[key]
}

// A message is in the wire format of protocol buffers. The module may require no library for that.
type message []byte

func (m message) number(field int, n uint64) message {
	return binary.AppendUvarint(binary.AppendUvarint(m, uint64(field)<<3), n)
}

func (m message) bytes(field int, content message) message {
	const lengthDelimited = 2
	return append(binary.AppendUvarint(binary.AppendUvarint(m, uint64(field)<<3|lengthDelimited), uint64(len(content))), content...)
}
