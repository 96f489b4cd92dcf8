# Part of versus-etcd.sh: what the requests look like, and the objects that are there before a measurement.
#
# An object is named like obj00042. etcd takes keys in base64, and obj00042seg0 is valid base64 as it stands. So an
# object's four keys are those from obj00042seg0 to obj00042seg3, and nothing has to be encoded.

value=\"$(printf 'v%.0s' {1..98})\" # With its quotes, 100 bytes of JSON.
value64=$(printf %s "$value" | base64 | tr -d '\n')
batch_size=1000

objects_of() { if [[ $1 == one* ]]; then echo 1; else echo 10000; fi; }

# template SYSTEM update|scan SEGMENT prints "METHOD PATH BODY", with @ in place of the object's name.
template() {
    case $1-$2 in
        stillframe-update) echo "PUT /v1/objects/@ $value" ;;
        stillframe-scan) echo "GET /v1/objects/@ " ;;
        etcd-update) echo "POST /v3/kv/put {\"key\":\"@seg$3\",\"value\":\"$value64\"}" ;;
        etcd-scan) echo 'POST /v3/kv/range {"key":"@seg0","range_end":"@seg4"}' ;;
    esac
}

# send SYSTEM MEMBER update|scan OBJECT_NUMBER CURL_OPTION... sends one request.
send() {
    local request method path body
    request=$(template "$1" "$3" "$2")
    read -r method path body <<<"${request//@/$(printf obj%05d "$4")}"
    curl -sSf -m 10 -X "$method" ${body:+-H 'Content-Type: application/json' -d "$body"} "${@:5}" \
        "$(client_url "$1" "$2")$path" || fail "member $2 of $1 failed or refused a request: see the logs in $OUT"
}

# write_batch SYSTEM SEGMENT FIRST LAST
write_batch() {
    local entries url list
    if [[ $1 == etcd ]]; then
        entries=$(printf ",{\"request_put\":{\"key\":\"obj%05dseg$2\",\"value\":\"$value64\"}}" $(seq "$3" "$4"))
        url=$(client_url etcd 0)/v3/kv/txn list=success
    else
        entries=$(printf ",{\"object\":\"obj%05d\",\"value\":$value}" $(seq "$3" "$4"))
        url=$(client_url stillframe "$2")/v1/updates list=updates
    fi
    curl -sSf -m 30 -o /dev/null --data-binary @- "$url" <<<"{\"$list\":[${entries:1}]}" ||
        fail "the preload of $1 failed: see the logs in $OUT"
}

# preload SYSTEM OBJECTS writes all four segments of each, and checks that a scan returns four values.
preload() {
    local segment first object values
    for segment in 0 1 2 3; do
        for ((first = 0; first < $2; first += batch_size)); do
            write_batch "$1" $segment $first $(((first + batch_size < $2 ? first + batch_size : $2) - 1))
        done
    done
    for object in 0 $(($2 / 2)) $(($2 - 1)); do
        values=$(send "$1" 0 scan $object | { grep -oF -e "$value" -e "$value64" || true; } | wc -l)
        ((values == 4)) || fail "after the preload, a scan of $1 has $values values, not 4"
    done
}
