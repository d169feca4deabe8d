using MongoDB.Bson;
using MongoDB.Driver;
using TestServers;
using static MongoRepositories.IntegrationTests.Indexes.IndexStart;

namespace MongoRepositories.IntegrationTests.Indexes;

public class IndexRightsTests : IndexTest
{
    protected override string ServerConnectionString => SharedClusters.Of(Topology.Authenticated).ConnectionString;

    [Test]
    public async Task A_user_who_may_not_create_indexes_is_told_of_IndexMode_and_starts_once_they_exist()
    {
        using var reader = LogIn("['read']");

        var error = Assert.ThrowsAsync<DataAccessException>(() => StartAsync<Member>(reader.Database));
        await StartAsync<Member>(Database);

        Assert.That((error.ServerCode, error.IsTransient), Is.EqualTo((13, false)));
        Assert.That(error.Message, Does.Contain("'email_1'").And.Contain("IndexMode.Verify"));
        Assert.That(await StartAsync<Member>(reader.Database), Is.Empty);
    }

    [Test]
    public void A_user_who_may_not_list_indexes_is_told_of_IndexMode()
    {
        using var nobody = LogIn("[]");

        Assert.That(
            () => StartAsync<Member>(nobody.Database, IndexMode.Verify),
            Throws.TypeOf<DataAccessException>().With.Message.Contains("IndexMode.None"));
    }

    private OwnClient LogIn(string roles)
    {
        Run($"{{ createUser: 'user', pwd: 'secret', roles: {roles} }}");
        var credential = MongoCredential.CreateCredential(Database.DatabaseNamespace.DatabaseName, "user", "secret");
        return new(ConnectionString, settings => settings.Credential = credential);
    }
}

[Category("ThreeMembers")]
[NonParallelizable] // It stops a member of the shared set.
public class IndexQuorumTests : IndexTest
{
    protected override string ServerConnectionString => SharedClusters.Of(Topology.ThreeMembers).ConnectionString;

    [Test]
    public async Task A_start_creates_its_index_while_one_member_is_down()
    {
        Store("member", "{ _id: 1, email: 'a' }");
        var primary = Run("{ hello: 1 }")["me"].AsString;
        var secondary = SharedClusters.Of(Topology.ThreeMembers).Nodes.First(node => node.Host != primary);

        secondary.Kill();
        try
        {
            await StartTwiceAsync<Member>();
            Assert.Throws<DuplicateKeyException>(() => Template.Insert(new Member(2, "a")));
        }
        finally
        {
            await secondary.StartAsync();
        }
    }
}

[Category("TwoShards")]
[NonParallelizable]
public class ShardedIndexTests : IndexTest
{
    protected override string ServerConnectionString => SharedClusters.Of(Topology.TwoShards).ConnectionString;

    [Test]
    public async Task A_unique_index_on_the_shard_key_is_created_and_recognised()
    {
        ShardMembersBy("{ email: 1 }");
        Store("member", "{ _id: 1, email: 'a', region: 'eu' }");

        await StartTwiceAsync<MemberByEmail>();

        Assert.That(await StartAsync<MemberByEmail>(Database), Is.Empty);
        Assert.Throws<DuplicateKeyException>(() => Template.Insert(new MemberByEmail(2, "a", "eu")));
    }

    [Test]
    public void A_unique_index_without_the_shard_key_is_explained()
    {
        ShardMembersBy("{ region: 1 }");

        Assert.That(
            () => StartAsync<Member>(Database), Throws.TypeOf<DataAccessException>().With.Message.Contains("start with the shard key"));
    }

    private void ShardMembersBy(string key)
    {
        var (admin, name) = (Client.GetDatabase("admin"), Database.DatabaseNamespace.DatabaseName);
        admin.RunCommand<BsonDocument>($"{{ enableSharding: '{name}' }}");
        admin.RunCommand<BsonDocument>($"{{ shardCollection: '{name}.member', key: {key} }}");
    }

    [Document("member"), CompoundIndex("Email", "Region", Unique = true)]
    public record MemberByEmail(int Id, string Email, string Region);
}
