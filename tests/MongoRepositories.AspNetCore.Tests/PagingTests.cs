using System.Text.Json.Nodes;

namespace MongoRepositories.AspNetCore.Tests;

public class PagingTests(string style) : BothStylesTest(style)
{
    [TestCase("", 0, 20)]
    [TestCase("page=&size=&sort=", 0, 20)]
    [TestCase("PAGE=1&Size=2", 1, 2)]
    [TestCase("page=+1%20&%20size+=02&page=1", 1, 2)]
    [TestCase("size=2001", 0, 2000)]
    [TestCase("size=99999999999999999999", 0, 2000)]
    [TestCase("page=2147483646&size=1", 2147483646, 1)]
    public async Task The_page_and_size_have_defaults_and_a_maximum(string query, int number, int size)
    {
        var page = (await GetAsync($"/members?{query}")).Json;

        Assert.That(((int)page["number"], (int)page["size"], (int)page["totalElements"]), Is.EqualTo((number, size, 5)));
    }

    [TestCase("sort=name,desc", "Ed Di Cy Bob Ann")]
    [TestCase("SORT=+NAME+,%20Desc", "Ed Di Cy Bob Ann")]
    [TestCase("sort=name+desc", "Ed Di Cy Bob Ann")]
    [TestCase("sort=age,name", "Di Ann Cy Bob Ed")]
    [TestCase("sort=age,name,desc", "Ed Bob Cy Ann Di")]
    [TestCase("sort=age&sort=name,desc", "Di Cy Ann Bob Ed")]
    [TestCase("sort=age&sort=name&sort=desc", "Ed Bob Cy Ann Di")]
    [TestCase("sort=age&sort=desc&sort=name&sort=asc", "Ed Bob Ann Cy Di")]
    [TestCase("sort=age,desc,name,asc&sort=,", "Ed Bob Ann Cy Di")]
    [TestCase("sort=HOME.CITY,desc&sort=name", "Ann Di Bob Cy Ed")]
    [TestCase("sort=since,desc&sort=name", "Bob Ann Cy Di Ed")]
    [TestCase("sort=name,desc&sort=NAME,desc", "Ed Di Cy Bob Ann")]
    [TestCase("sort=lastname,ID", "Ann Bob Cy Di Ed")]
    public async Task Sort_keys_are_read_as_people_type_them(string query, string names)
    {
        Assert.That(await NamesAsync($"/members?{query}"), Is.EqualTo(names));
        Assert.That(await NamesAsync($"/sorted?{query}"), Is.EqualTo(names));
        Assert.That(await NamesAsync($"/feed?{query}"), Is.EqualTo(names));
    }

    [TestCase("page=-1", "page")]
    [TestCase("page=one", "page")]
    [TestCase("page=1.5", "page")]
    [TestCase("page=1&page=2", "page")]
    [TestCase("page=2147483647", "page")]
    [TestCase("page=99999999999999999999&size=1", "page")]
    [TestCase("size=0", "size")]
    [TestCase("size=٣", "size")]
    [TestCase("sort=desc", "sort")]
    [TestCase("sort=name,down", "sort")]
    [TestCase("sort=name,asc,desc", "sort")]
    [TestCase("sort=name,desc&sort=name", "sort")]
    [TestCase("sort=name,asc&sort=desc", "sort")]
    [TestCase("sort=$natural", "sort")]
    [TestCase("sort=last_name", "sort")]
    [TestCase("sort=joined", "sort")]
    [TestCase("sort=name,age,id&sort=lastname,since,home.city", "sort")]
    public async Task Anything_else_is_refused_by_name(string query, string parameter) =>
        (await GetAsync($"/members?{query}")).AssertRefuses(parameter);

    [Test]
    public async Task A_page_has_its_totals_and_links_that_keep_the_other_parameters()
    {
        var reply = await GetAsync("/members?over=1&PAGE=1&size=2&sort=name,desc&note=a%26b+c");

        var kept = $"{Style}/members?over=1&size=2&sort=name,desc&note=a%26b%20c&page=";
        var expected = JsonNode.Parse($$"""
            {
              "number": 1, "size": 2, "totalElements": 5, "totalPages": 3,
              "links": { "first": "{{kept}}0", "previous": "{{kept}}0", "next": "{{kept}}2", "last": "{{kept}}2" }
            }
            """);
        var rest = reply.Json.AsObject();
        rest.Remove("content");
        Assert.That(reply.Column("name"), Is.EqualTo("Cy Bob"));
        Assert.That(rest.ToJsonString(), Is.EqualTo(expected.ToJsonString()));
    }

    [TestCase("/members")]
    [TestCase("/slice")]
    [TestCase("/feed")]
    public async Task Following_the_links_visits_each_row_once_in_both_directions(string route)
    {
        List<Reply> forwards = [await GetAsync($"{route}?size=2&sort=age,name")];
        while (forwards[^1].Link("next") is { } next)
        {
            forwards.Add(await TestRun.Club.GetAsync(next));
        }

        List<Reply> backwards = [forwards[^1]];
        while (backwards[0].Link("previous") is { } previous)
        {
            backwards.Insert(0, await TestRun.Club.GetAsync(previous));
        }

        Assert.That(forwards.Select(reply => reply.Column("name")), Is.EqualTo(new[] { "Di Ann", "Cy Bob", "Ed" }));
        Assert.That(backwards.Select(reply => reply.Column("name")), Is.EqualTo(new[] { "Di Ann", "Cy Bob", "Ed" }));
        Assert.That((await TestRun.Club.GetAsync(forwards[^1].Link("first"))).Column("name"), Is.EqualTo("Di Ann"));
    }

    [Test]
    public async Task A_page_past_the_end_leads_back_to_the_last_rows()
    {
        var reply = await GetAsync("/members?size=2&page=9");

        Assert.That((reply.Column("name"), reply.Link("next")), Is.EqualTo(("", (string)null)));
        Assert.That(reply.Link("previous"), Is.EqualTo($"{Style}/members?size=2&page=2"));
    }

    [Test]
    public async Task An_empty_result_has_page_0_as_its_last_and_a_slice_has_no_last()
    {
        Assert.That((await GetAsync("/members?age=1")).Link("last"), Is.EqualTo($"{Style}/members?age=1&page=0"));
        Assert.That((await GetAsync("/slice?size=2")).Link("last"), Is.Null);
    }

    [Test]
    public async Task A_window_takes_a_filter_and_gives_tokens_and_its_last_rows()
    {
        var first = await GetAsync("/feed?over=20&size=2&sort=name");

        Assert.That(await NamesAsync($"/feed?over=20&size=1&sort=name&scroll={first.Json["next"]}"), Is.EqualTo("Cy"));
        Assert.That((await TestRun.Club.GetAsync(first.Link("last"))).Column("name"), Is.EqualTo("Cy Ed"));
    }

    [Test]
    public async Task A_token_that_is_damaged_or_for_another_sort_is_refused()
    {
        var token = (string)(await GetAsync("/feed?size=2&sort=name")).Json["next"];

        (await GetAsync($"/feed?sort=name&scroll={token[..^2]}")).AssertRefuses("scroll");
        (await GetAsync($"/feed?sort=age&scroll={token}")).AssertRefuses("scroll");
    }

    [TestCase("", "Ed Bob", 20)]
    [TestCase("old_page=1&size=1", "Ann Cy", 1)]
    [TestCase("old_size=50&old_sort=name", "Ann Bob Cy", 20)]
    [TestCase("old_age=19&old_age=41", "Bob", 20)]
    public async Task A_prefix_gives_a_list_its_own_parameters_and_defaults(string query, string old, int sizeOfAll)
    {
        var lists = (await GetAsync($"/two?sort=name&{query}{(query.Contains("old_page") ? "&old_sort=age,desc,name" : "")}")).Json;

        Assert.That(string.Join(' ', lists["old"]["content"].AsArray().Select(row => row["name"])), Is.EqualTo(old));
        Assert.That((int)lists["all"]["size"], Is.EqualTo(sizeOfAll));
        Assert.That((string)lists["old"]["links"]["first"], Does.EndWith("old_page=0"));
    }

    [Test]
    public async Task A_refusal_names_the_prefixed_parameter() => (await GetAsync("/two?old_size=x")).AssertRefuses("old_size");
}
