-- Has wrk send updates and scans of random objects. loads.sh sets the environment.
local ffi = require("ffi")
local histogram = require("histogram")
ffi.cdef("int usleep(unsigned microseconds);")

local function number(name) return tonumber(os.getenv(name)) end

local objects, update_share, pause_ms = number("OBJECTS"), number("UPDATE_SHARE"), number("PAUSE_MS")
local directory = os.getenv("DIRECTORY")
local random = math.random
local updates, scans

-- Every request is built before the clock starts, so that one costs the same for both systems.
local function build(template)
  local method, path, body = template:match("^(%S+) (%S+) (.*)$")
  local requests = {}
  for i = 1, objects do
    local name = string.format("obj%05d", i - 1)
    local headers = body ~= "" and { ["Content-Type"] = "application/json" } or {}
    requests[i] = wrk.format(method, (path:gsub("@", name)), headers, body ~= "" and body:gsub("@", name) or nil)
  end
  return requests
end

-- All wrk processes start together, so that none runs alone or beside another's set-up.
local function await_others()
  assert(io.open(directory .. "/ready-" .. number("CLIENT"), "w")):close()
  local deadline = os.time() + 30
  for client = 0, number("CLIENTS") - 1 do
    while true do
      local file = io.open(directory .. "/ready-" .. client)
      if file then file:close() break end
      assert(os.time() < deadline, "another wrk did not start")
      ffi.C.usleep(1000)
    end
  end
end

function init()
  math.randomseed(number("SEED"))
  updates, scans = build(os.getenv("UPDATE")), build(os.getenv("SCAN"))
  collectgarbage()
  await_others()
end

function request()
  return (random() < update_share and updates or scans)[random(objects)]
end

if pause_ms > 0 then
  function delay() return random(0, pause_ms) end
end

function done(summary, latency)
  local e = summary.errors
  local failed = e.connect + e.read + e.write + e.status + e.timeout
  if failed > 0 or summary.requests == 0 then
    print(string.format("%d requests failed, and %d were answered", failed, summary.requests))
    os.exit(1)
  end
  histogram.write(directory .. "/" .. number("CLIENT") .. ".tsv", os.getenv("LABEL"), number("CONNECTIONS"), summary, latency)
end
