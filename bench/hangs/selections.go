package main

import (
	"fmt"
	"strings"
)

// A module is a published module, with a selection of its tests.
type module struct {
	name, path, version string
	pkg                 string   // the directory of the tested package, below the root
	flags               []string // for the test binary
}

func (m module) String() string { return m.name }

// Each selection passes plainly within about 15 s, and reaches loopback only.
var modules = []module{
	{
		name: "yamux", path: "github.com/hashicorp/yamux", version: "v0.1.2",
		flags: except("SendData_VeryLarge"), // sends 16 GiB
	},
	{
		name: "memberlist", path: "github.com/hashicorp/memberlist", version: "v0.5.4",
		flags: only("Memberlist_(Join|Join_Cancel|JoinShutdown|Leave|delegateMeta|delegateMeta_Update|UserData|SendTo)",
			"Memberlist_(conflictDelegate|PingDelegate|Gossip|GossipToDead|PushPull)",
			"MemberList_(CreateShutdown|Probe|ProbeNode|ProbeNode_(Suspect|Buddy|Awareness_.*)|Ping|.*AckHandler.*)",
			"MemberList_((Alive|Suspect|Dead)Node.*|MergeState)", "TransmitLimited_.*", "Transport_(Join|Send)"),
	},
	{
		name: "badger", path: "github.com/dgraph-io/badger/v4", version: "v4.9.6",
		flags: only("ConcurrentWrite", "Txn(Simple|ReadAfterWrite|CommitAsync|WriteSkew)", "Conflict", "SetIfAbsentAsync",
			"GetSet(Race|Deadlock)", "Sequence", "GetMergeOperator", "Publisher.*", "Stream", "CloseDBWhileReading",
			"Drop(All|Prefix)WithPendingTxn", "BatchErrDeadlock", "L0Stall(UnstallSignal|CloseNoHang)", "ValueGC2"),
	},
	{
		name: "raft", path: "github.com/hashicorp/raft", version: "v1.7.3",
		flags: only("Raft_(AfterShutdown|SingleNode|TripleNode|LeaderFail|BehindFollower|ApplyConcurrent|JoinNode)",
			"Raft_(RemoveFollower|RemoveLeader|SnapshotRestore|AutoSnapshot|UserSnapshot|SendSnapshotFollower)",
			"Raft_(Barrier|VerifyLeader|NotifyCh|LeadershipTransfer)", "Transport_.*",
			"NetworkTransport_(CloseStreams|AppendEntries|AppendEntriesPipeline|InstallSnapshot|PooledConn)"),
	},
	{
		name: "goleveldb", path: "github.com/syndtr/goleveldb", version: "v1.0.0", pkg: "leveldb",
		flags: only("DB_(Concurrent.*|GetFromFrozen|Snapshot|SnapshotList|ManualCompaction)",
			"DB_(CompactionTableOpenError|ManifestWriteError|ClosedIsClosed|ReadOnly|GracefulClose)"),
	},
	{name: "miniredis", path: "github.com/alicebob/miniredis/v2", version: "v2.40.0"},
	{
		name: "buntdb", path: "github.com/tidwall/buntdb", version: "v1.3.2",
		flags: except("Nearby", "ReloadNotInvalid", "OnExpiredSync"), // two are slow, and the last can fail plainly
	},
	{name: "ttlcache", path: "github.com/jellydator/ttlcache/v3", version: "v3.4.1"},
}

func only(patterns ...string) []string   { return []string{"-test.run=" + testNames(patterns)} }
func except(patterns ...string) []string { return []string{"-test.skip=" + testNames(patterns)} }

// testNames matches the tests whose whole names, less "Test", match one of patterns.
func testNames(patterns []string) string { return "^Test(" + strings.Join(patterns, "|") + ")$" }

func selectModules(o options) ([]module, error) {
	selected := matching(modules, o.match)
	if len(selected) == 0 {
		return nil, fmt.Errorf("-match %q selects no module", o.match)
	}
	return selected, nil
}
