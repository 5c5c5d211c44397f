bodies and headers:
  sources:
    body: { kind: http, spec: { url: <web>/version.txt } }
    empty: { kind: http, spec: { url: <web>/empty } }
    header: { kind: http, spec: { url: <web>/values.yaml, returnresponseheader: X-Version } }
    no header: { kind: http, spec: { url: <web>/pom.xml, returnresponseheader: X-Missing } }

a redirect is followed:
  sources: { moved: { kind: http, spec: { url: <web>/moved } } }

a redirect's location:
  sources: { moved: { kind: http, spec: { url: <web>/moved, returnresponseheader: Location } } }

a redirect that is not followed:
  sources: { moved: { kind: http, spec: { url: <web>/moved, request: { nofollowredirects: true } } } }

requests:
  sources:
    get: { kind: http, spec: { url: <web>/echo?1, request: { headers: { X-Note: hello } } } }
    post: { kind: http, spec: { url: <web>/echo?2, request: { verb: POST, body: data } } }
    put: { kind: http, spec: { url: <web>/echo?3, request: { verb: PUT, body: data } } }
    head: { kind: http, spec: { url: <web>/echo?4, request: { verb: HEAD } } }

sources that fail:
  sources:
    missing: { kind: http, spec: { url: <web>/missing } }
    broken: { kind: http, spec: { url: <web>/status?code=500 } }
    no body: { kind: http, spec: { url: <web>/echo, request: { verb: POST } } }
    both: { kind: http, spec: { url: <web>/empty, returnresponseheader: A, responseasserts: { statuscode: 200 } } }

conditions:
  conditions:
    found: { kind: http, spec: { url: <web>/version.txt } }
    missing: { kind: http, spec: { url: <web>/missing } }
    expected status: { kind: http, spec: { url: <web>/missing, responseasserts: { statuscode: 404 } } }
    other status: { kind: http, spec: { url: <web>/empty, responseasserts: { statuscode: 204 } } }
    redirect: { kind: http, spec: { url: <web>/moved, responseasserts: { statuscode: 302 } } }
    header: { kind: http, spec: { url: <web>/empty, responseasserts: { headers: { X-Version: 1.2.3 } } } }
    other header: { kind: http, spec: { url: <web>/empty, responseasserts: { headers: { X-Version: "9" } } } }

a condition on a broken server:
  conditions: { broken: { kind: http, spec: { url: <web>/status?code=500 } } }

a condition that is refused:
  conditions: { forbidden: { kind: http, spec: { url: <web>/status?code=403 } } }
  differs:
    http conditions: { condition forbidden: "false" }

a verb in lower case:
  sources: { post: { kind: http, spec: { url: <web>/echo, request: { verb: post, body: data } } } }
  differs:
    http verb: { exit: 0, pipeline: success, source post: = POST  data }
