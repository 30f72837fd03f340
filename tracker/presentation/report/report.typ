// The report's pages. All that it says comes in as data, and a string is never read as markup.
#let report = json(bytes(sys.inputs.report))
#let (ink, grey, blue, rule, shade) = ("#1b2733", "#4a545e", "#0b5cad", "#dde1e6", "#eef1f4").map(rgb)
#let tones = (
  danger: ("#b3261e", "#fadcd9"),
  warning: ("#b45309", "#fdf3d3"),
  good: ("#1a7f37", "#dff1e1"),
  neutral: ("#5b6570", "#eef1f4"),
)

#set document(title: report.title + ". " + report.kind, date: datetime(..report.on))
#set text(font: ("Libertinus Serif", "DejaVu Sans Mono"), size: 10.5pt, fill: ink, lang: "en", ligatures: false)
#set par(leading: 0.55em, spacing: 0.9em)
#set page(
  paper: "a4",
  margin: (x: (210mm - 498pt) / 2, y: 21mm),
  header: context if here().page() > 1 {
    let letters = report.title.replace(regex("\s+"), " ").clusters()
    let name = if letters.len() > 60 { letters.slice(0, 59).join() + "…" } else { letters.join() }
    text(8.5pt, grey, grid(columns: (1fr, auto), gutter: 1em, name, report.kind))
  },
  footer: context text(8.5pt, grey)[#report.footer #h(1fr) Page #counter(page).display("1 of 1", both: true)],
)
#show heading: it => block(above: 1.6em, below: 0.8em, sticky: true, width: 100%, inset: (bottom: 4pt),
  stroke: (bottom: 1pt + ink), text(14pt, it.body))

// A word too long for its column may break anywhere. Only such text gets the rule, which takes much memory.
#let breakable(words, longest: 19) = {
  if words.len() < longest { return words }
  let long = regex("\S{" + str(longest) + ",}")
  if long not in words { return words }
  show long: it => it.text.clusters().map(box).join()
  words
}
#let prose = breakable.with(longest: 40)
#let titled(words) = if words != "" { block(above: 1.3em, below: 0.55em, sticky: true, strong(prose(words))) }
#let small(words) = block(above: 0.7em, below: 1.2em, breakable: words.len() > 1000, text(9pt, grey, prose(words)))

#let notice(it) = {
  let (edge, fill) = tones.at(it.tone).map(rgb)
  block(width: 100%, fill: fill, stroke: (left: 3pt + edge), inset: (x: 9pt, y: 6pt), spacing: 0.7em,
    breakable: it.words.len() > 1000, {
      if it.heading != "" { block(below: 0.6em, text(15pt, strong(it.heading))) }
      if it.lead != "" { strong(it.lead) + " " }
      prose(it.words)
    })
}

#let facts(it) = {
  set text(9.5pt)
  let value(words, code) = if code { text(font: "DejaVu Sans Mono", 7.2pt, breakable(words, longest: 70)) } else { prose(words) }
  let cells = it.pairs.map(((label, words, code)) => (strong(label), value(words, code))).flatten()
  block(breakable: it.pairs.any(pair => pair.at(1).len() > 400),
    table(columns: (118pt, 1fr), inset: 3.5pt, stroke: (_, _) => (bottom: 0.4pt + rule), ..cells))
}

// Typst keeps every layout that it tries and the result of every call, so cells are most of a long report's memory.
// A set height saves measuring a row, and a cell with no inset is laid out once instead of twice.
#let tabled(it) = {
  let length = it.rows.flatten().map(str.len).sum()
  block(above: 1.3em, sticky: it.sticky, breakable: length > 4000 or not (it.turned or it.rows.len() <= 12), {
    titled(it.title)
    // The space above and below a cell's text is part of its lines. 0.658em is the height of the font's capitals.
    let (line, leading) = (0.658em + 6pt, 0.45em - 6pt)
    set text(it.size * 1pt, top-edge: line - 3pt, bottom-edge: -3pt)
    set par(leading: leading)
    let (before, after) = (it.indents.map(indent => (3.5 + indent) * 1pt), 3.5pt)
    let padded(words, x, ..style) = table.cell(inset: (left: before.at(x), right: after), ..style, words)
    let shaded(row, ..style) = row.enumerate().map(((x, words)) => padded(strong(breakable(words)), x, fill: shade, breakable: false, ..style))
    let (space-before, space-after) = (before.map(h), h(after))
    let cells = for (y, (row, fits)) in it.rows.zip(it.fits).enumerate() {
      if y in it.stressed { shaded(row) } else {
        for (x, words) in row.enumerate() {
          (if not fits.at(x) { padded(breakable(words), x, breakable: row.any(words => words.len() > 300)) }
            else if it.right.at(x) { words + space-after } else { space-before.at(x) + words },)
        }
      }
    }
    table(
      columns: it.widths.map(width => width * 1pt),
      rows: (auto, ..it.fits.map(fits => if false in fits { auto } else { line })),
      inset: 0pt,
      align: it.right.map(is-right => if is-right { right } else { left }),
      stroke: (bottom: 0.4pt + rule, rest: none),
      table.header(..shaded(it.headings, align: bottom, stroke: (bottom: 0.6pt + grey))),
      ..cells,
    )
  })
}

#let chart(it) = block(above: 1.3em, breakable: false, {
  titled(it.title)
  image(bytes(it.svg), format: "svg", width: it.width * 1pt, alt: it.title)
  small(it.caption)
})

#let signatures(it) = block(breakable: it.rows.flatten().any(words => words.len() > 400), {
  par(it.words)
  set text(9.5pt)
  table(columns: (2fr, 3fr, 3fr, 1.6fr), inset: (_, y) => (rest: 4pt, bottom: if y == 0 { 4pt } else { 26pt }),
    stroke: 0.5pt + grey, fill: (_, y) => if y == 0 { shade },
    ..it.headings.map(strong), ..it.rows.flatten().map(breakable))
})

#let draw = (
  signatures: signatures,
  text: it => if it.small { small(it.words) } else { block(sticky: it.sticky, par(prose(it.words))) },
  notice: notice,
  facts: facts,
  table: tabled,
  chart: chart,
)

// Long names shrink a page of the summary rather than add another.
#let one-page(body) = layout(room => {
  let whole = block(width: room.width, body)
  let factor = calc.min(1, (room.height - 1pt) / measure(whole).height)
  if factor == 1 { body } else { place(scale(factor * 100%, origin: top + left, block(height: room.height / factor, whole))) }
})

#for (number, section) in report.sections.enumerate() {
  let body = {
    if number == 0 {
      block(below: 0.9em, text(11pt, blue, strong(report.kind)))
      block(below: 0.9em, text(22pt, strong(breakable(report.title, longest: 24))))
      text(grey, prose(report.subtitle))
    }
    heading(section.heading)
    for (it, next) in section.blocks.zip(section.blocks.slice(1) + ((:),)) {
      // A few yearly costs stay on the page of the worksheet that uses them.
      let sticky = next.at("turned", default: false) and it.at("rows", default: ()).len() <= 8
      // So do a section's opening words, with what they introduce.
      let opening = it.is == "text" and it == section.blocks.first() and next.len() > 0
      draw.at(it.is)(it + (sticky: sticky or opening))
    }
  }
  if report.brief {
    pagebreak(weak: true)
    one-page(body)
  } else {
    body
    if number == 0 {
      block(above: 1.3em, breakable: false, {
        titled("Contents")
        set text(9.5pt)
        context {
          let entries = query(heading).map(it => link(it.location())[#it.body #box(width: 1fr, repeat(gap: 2pt)[.]) #it.location().page()])
          grid(columns: (1fr, 1fr), gutter: 2em, ..entries.chunks(calc.ceil(entries.len() / 2)).map(half => half.join(linebreak())))
        }
      })
      pagebreak(weak: true)
    }
  }
}
