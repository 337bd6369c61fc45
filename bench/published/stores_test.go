package main

import (
	"testing"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/jellydator/ttlcache/v3"
	cmap "github.com/orcaman/concurrent-map/v2"
	gocache "github.com/patrickmn/go-cache"
	"github.com/tidwall/buntdb"
)

// ttl is long enough that nothing expires during a run.
const ttl = time.Hour

// Get reorders the entries, so reads take the lock exclusively too.
func BenchmarkGolangLRU(b *testing.B) {
	runMixes(b, func(b *testing.B) store {
		c, err := lru.New[string, string](keyCount)
		if err != nil {
			b.Fatal(err)
		}
		return store{
			get: func(key string) bool { v, _ := c.Get(key); return v == key },
			set: func(key string) bool { evicted := c.Add(key, key); return !evicted },
		}
	})
}

// One RWMutex guards one map.
func BenchmarkGoCache(b *testing.B) {
	runMixes(b, func(*testing.B) store {
		c := gocache.New(ttl, 0)
		return store{
			get: func(key string) bool { v, _ := c.Get(key); return v == key },
			set: func(key string) bool { c.SetDefault(key, key); return true },
		}
	})
}

// Each of 32 shards has an RWMutex.
func BenchmarkConcurrentMap(b *testing.B) {
	runMixes(b, func(*testing.B) store {
		m := cmap.New[string]()
		return store{
			get: func(key string) bool { v, _ := m.Get(key); return v == key },
			set: func(key string) bool { m.Set(key, key); return true },
		}
	})
}

// Get extends the entry's life, under exclusive locks of the cache and the entry.
func BenchmarkTTLCache(b *testing.B) {
	runMixes(b, func(*testing.B) store {
		c := ttlcache.New(ttlcache.WithTTL[string, string](ttl))
		return store{
			get: func(key string) bool { item := c.Get(key); return item != nil && item.Value() == key },
			set: func(key string) bool { return c.Set(key, key, ttlcache.DefaultTTL) != nil },
		}
	})
}

// Each operation is a transaction in memory, under the database's RWMutex.
func BenchmarkBuntDB(b *testing.B) {
	runMixes(b, func(b *testing.B) store {
		db, err := buntdb.Open(":memory:")
		if err != nil {
			b.Fatal(err)
		}
		b.Cleanup(func() {
			if err := db.Close(); err != nil {
				b.Error(err)
			}
		})
		return store{
			get: func(key string) bool {
				var v string
				err := db.View(func(tx *buntdb.Tx) (err error) {
					v, err = tx.Get(key)
					return err
				})
				return err == nil && v == key
			},
			set: func(key string) bool {
				return db.Update(func(tx *buntdb.Tx) error {
					_, _, err := tx.Set(key, key, nil)
					return err
				}) == nil
			},
		}
	})
}
