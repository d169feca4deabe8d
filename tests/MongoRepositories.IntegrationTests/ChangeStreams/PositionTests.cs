using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using MongoDB.Bson;
using MongoDB.Driver;
using TestWorker;

namespace MongoRepositories.IntegrationTests.ChangeStreams;

public class PositionTests : WatchTest
{
    private const string Format1 = "AVXoJbc9D29pAQBAgmstcAAAAAABKwQpKW4UBMHDKjw";

    [Test]
    public async Task Each_position_resumes_after_its_change_also_in_a_transaction_and_when_it_no_longer_matches([Values] bool images)
    {
        TurnImagesOn("ticket", images);
        Tickets.InsertAll([new(1), new(2), new(3)]);
        var start = await NowAsync();
        await Factory.Transactions.RunAsync(token => Factory.Template.UpdateMultiAsync(
            (Ticket _) => true, Builders<Ticket>.Update.Set(ticket => ticket.Rank, 1), token));
        Tickets.Insert(new(4));
        string[] all = ["Updated 1", "Updated 2", "Updated 3", "Inserted 4"];
        var changes = await ExpectAsync(Tickets.WatchByState("open", start), all);

        for (var done = 1; done < all.Length; done++)
        {
            Set("ticket", done, "{ state: 'closed' }");
            await ExpectAsync(Tickets.WatchByState("open", ChangePosition.Parse(changes[done - 1].Position.ToToken())), all[done..]);
        }
    }

    [Test]
    public async Task A_token_resumes_after_a_killed_process()
    {
        var start = await NowAsync();
        Tickets.InsertAll([new(1), new(2), new(3)]);
        using var worker = WorkerProcess.Start<PrintFirstChange>(ConnectionString, "ticket", start.ToToken());
        var token = await worker.ReadLineAsync();
        worker.Kill();

        await ExpectAsync(Tickets.WatchAll(ChangePosition.Parse(token)), "Inserted 2", "Inserted 3");
    }

    [Test]
    public async Task Progress_is_reported_when_the_stream_opens_and_while_nothing_matches()
    {
        Tickets.Insert(new(1));
        List<ChangePosition> reported = [];

        await ExpectAsync(Tickets.WatchByState("open", null, ReportAsync), "Inserted 3");

        await ExpectAsync(Tickets.WatchAll(reported[0]), "Inserted 2", "Inserted 4", "Inserted 3");
        await ExpectAsync(Tickets.WatchByIdIn([2, 3], reported[1]), "Inserted 3");

        async Task ReportAsync(ChangePosition position)
        {
            reported.Add(position);
            await Tickets.InsertAllAsync(reported.Count switch { 1 => [new(2, "closed"), new(4, "closed")], 2 => [new(3)], _ => [] });
        }
    }

    [Test]
    public async Task A_position_of_another_collection_or_database_is_refused()
    {
        var ofCollection = await Factory.Template.InCollection("other").GetChangePositionAsync<Ticket>();
        var ofDatabase = await FactoryOn(Client.GetDatabase(NewDatabaseName())).Template.GetChangePositionAsync<Ticket>();

        Assert.That(() => TakeAsync(Tickets.WatchAll(ofCollection), 1), Throws.ArgumentException.With.Message.Contains("belongs to"));
        Assert.That(() => TakeAsync(Tickets.WatchAll(ofDatabase), 1), Throws.ArgumentException);
    }

    [Test]
    public async Task A_token_has_the_documented_format()
    {
        using var stream = Database.GetCollection<BsonDocument>("ticket").Watch();
        var token = TokenOf($"{Database.DatabaseNamespace}.ticket", [], stream.GetResumeToken()["_data"].AsString);
        Tickets.Insert(new(1));

        await ExpectAsync(Tickets.WatchAll(ChangePosition.Parse(token)), "Inserted 1");
        Assert.That(TokenOf("shop.ticket", [0x40], "826B2D7000000000012B0429296E1404"), Is.EqualTo(Format1));
        Assert.That(JsonSerializer.Serialize(ChangePosition.Parse(Format1)), Is.EqualTo($"\"{Format1}\""));
        Assert.That(JsonSerializer.Deserialize<ChangePosition>($"\"{Format1}\""), Is.EqualTo(ChangePosition.Parse(Format1)));
    }

    [Test]
    public void A_damaged_token_is_refused()
    {
        var damaged = Enumerable.Range(0, Format1.Length)
            .SelectMany(at => new[] { Format1[..at], Format1.Remove(at, 1).Insert(at, Format1[at] == 'A' ? "B" : "A") })
            .Concat([Format1 + " ", Format1 + "=", "é", ScrollPosition.Start.ToToken()]);

        foreach (var token in damaged)
        {
            Assert.That(() => ChangePosition.Parse(token), Throws.TypeOf<FormatException>().With.Message.Contains("damaged"), token);
        }
    }

    [Test]
    public async Task A_position_that_this_server_never_gave_is_lost_history()
    {
        using var stream = Database.GetCollection<BsonDocument>("ticket").Watch();
        Tickets.InsertAll([new(1), new(100)]);
        var data = stream.ToEnumerable().First().ResumeToken["_data"].AsString;

        // The token ends in the id, and 1 is stored there as 2B02.
        var idAt = data.LastIndexOf("2B02", StringComparison.Ordinal);
        var ofOtherId = data.Remove(idAt, 4).Insert(idAt, "2B04");
        var position = ChangePosition.Parse(TokenOf($"{Database.DatabaseNamespace}.ticket", [], ofOtherId));

        var error = Assert.ThrowsAsync<ChangeStreamException>(() => TakeAsync(Tickets.WatchAll(position), 1));
        Assert.That((error.Reason, error.ServerCode), Is.EqualTo((ChangeStreamFailure.HistoryLost, 280)));
        var genuine = ChangePosition.Parse(TokenOf($"{Database.DatabaseNamespace}.ticket", [], data));
        await ExpectAsync(Tickets.WatchAll(genuine), "Inserted 100");
    }

    private static string TokenOf(string collection, byte[] typeBits, string data)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(collection));
        byte[] bytes = [1, .. hash[..8], (byte)typeBits.Length, 0, .. typeBits, .. Convert.FromHexString(data)];
        return Base64Url.EncodeToString([.. bytes, .. SHA256.HashData(bytes)[..4]]);
    }
}
