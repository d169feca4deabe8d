namespace MongoRepositories.AspNetCore.Tests;

public class ClientHabitTests(string style) : BothStylesTest(style)
{
    [TestCase("sort=-name", "Ed Di Cy Bob Ann")]
    [TestCase("sort=+age,-name", "Di Cy Ann Bob Ed")]
    [TestCase("sort=%2Bage&sort=-NAME", "Di Cy Ann Bob Ed")]
    [TestCase("sort=-age,name", "Ed Bob Ann Cy Di")]
    [TestCase("sort=age:asc,name,desc", "Di Cy Ann Bob Ed")]
    [TestCase("sort[]=age:desc&sort[]=name", "Ed Bob Ann Cy Di")]
    [TestCase("sort[10]=-name&sort[9]=age", "Di Cy Ann Bob Ed")]
    [TestCase("sort=name&age[]=30&age%5B%5D=19", "Ann Cy Di")]
    [TestCase("sort=name&AGE[0]=41&age[1]=19&age=55&over[]=19", "Bob Ed")]
    [TestCase("age=19&_=1717171717&fbclid=a&GCLID=b&api-version=2&1717171717000", "Di")]
    [TestCase("sort=name&limit=2", "Ann Bob")]
    public async Task What_common_clients_send_is_read(string query, string names)
    {
        Assert.That(await NamesAsync($"/members?{query}"), Is.EqualTo(names));
        Assert.That(await NamesAsync($"/feed?{query}"), Is.EqualTo(names));
    }

    [TestCase("sort=-", "sort")]
    [TestCase("sort=--age", "sort")]
    [TestCase("sort=-age,asc", "sort")]
    [TestCase("sort=-age&sort=asc", "sort")]
    [TestCase("sort=-age,age", "sort")]
    [TestCase("sort=-passwordHash", "sort")]
    [TestCase("sort=age:down", "sort")]
    [TestCase("agee[]=30", "agee[]")]
    [TestCase("age[gte]=30", "age[gte]")]
    [TestCase("age[-1]=30", "age[-1]")]
    [TestCase("over[]=1&over[]=2", "over")]
    [TestCase("age=30&31", "31")]
    [TestCase("_sort=age", "_sort")]
    [TestCase("offset=1&page=0", "offset")]
    [TestCase("limit=1&page=0", "limit")]
    [TestCase("limit=1&size=1", "limit")]
    [TestCase("offset=-1", "offset")]
    [TestCase("offset=99999999999999999999", "offset")]
    [TestCase("limit=0", "limit")]
    public async Task What_could_give_other_rows_is_still_refused(string query, string parameter) =>
        (await GetAsync($"/members?{query}")).AssertRefuses(parameter);

    [TestCase("/members", "offset=1&", "Bob Cy", "0 0 3 3")]
    [TestCase("/members", "offset=3&", "Di Ed", "0 1 - 3")]
    [TestCase("/members", "", "Ann Bob", "0 - 2 4")]
    [TestCase("/members", "offset[]=9&", "", "0 3 - 3")]
    [TestCase("/slice", "offset=1&", "Bob Cy", "0 0 3 -")]
    public async Task Links_keep_to_offsets(string route, string offset, string names, string offsets)
    {
        var reply = await GetAsync($"{route}?{offset}sort=name&limit=2");

        var links = reply.Json["links"].AsObject().Select(link => (string)link.Value ?? "-");
        Assert.That(reply.Column("name"), Is.EqualTo(names));
        Assert.That(string.Join(' ', links).Replace($"{Style}{route}?sort=name&limit=2&offset=", ""), Is.EqualTo(offsets));
    }

    [Test]
    public async Task An_offset_and_a_limit_have_the_prefix_and_the_maximum()
    {
        var old = (await GetAsync("/two?old_offset=1&old_limit=50&page=0")).Json["old"];

        Assert.That(((int)old["offset"], (int)old["size"], (string)old["content"][0]["name"]), Is.EqualTo((1, 3, "Bob")));
    }
}
